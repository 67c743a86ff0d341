using System.IO.Compression;
using System.Xml;
using ShockPlatform.Pipeline.Artifacts;

namespace ShockPlatform.Pipeline.Reading;

/// <param name="Line">From 1.</param>
/// <param name="Column">From 0.</param>
internal readonly record struct CellPlace(int Line, int Column);

/// <summary>
/// Finds the formulas of an .xlsx sheet that were never computed, as programs other than
/// spreadsheets leave them. ExcelDataReader does not show formulas, and gives these cells as empty
/// or as 0.
/// </summary>
internal static class UnsavedFormulas
{
    private const int Letters = 26;

    public static HashSet<CellPlace> In(Artifact file, string sheet)
    {
        if (file.Bytes.Span[0] != 'P')
        {
            return [];
        }

        using var zip = new ZipArchive(file.OpenRead());
        string? id = Attribute(zip, "xl/workbook.xml", "sheet", node =>
            node["name"] == sheet ? node["r:id"] : null
        );
        string? target = Attribute(zip, "xl/_rels/workbook.xml.rels", "Relationship", node =>
            node["Id"] == id ? node["Target"] : null
        );
        if (
            target is null
            || zip.GetEntry(target is ['/', .. var whole] ? whole : $"xl/{target}") is not { } entry
        )
        {
            return [];
        }

        List<Formula> formulas = Formulas(entry);

        // Some writers save 0 for every formula, and ask the spreadsheet to compute on opening.
        bool hasStandIns =
            Attribute(zip, "xl/workbook.xml", "calcPr", node => node["fullCalcOnLoad"])
                is "1"
                    or "true"
            && formulas.TrueForAll(formula => formula.Value is null or "0");
        return
        [
            .. formulas
                .Where(formula => hasStandIns || formula.Value is null)
                .Select(formula => formula.Place),
        ];
    }

    private static string? Attribute(
        ZipArchive zip,
        string part,
        string element,
        Func<XmlReader, string?> pick
    )
    {
        using Stream? stream = zip.GetEntry(part)?.Open();
        using XmlReader? xml = stream is null ? null : XmlReader.Create(stream);
        while (xml?.Read() == true)
        {
            if (
                xml.NodeType == XmlNodeType.Element
                && xml.LocalName == element
                && pick(xml) is { } value
            )
            {
                return value;
            }
        }

        return null;
    }

    private static List<Formula> Formulas(ZipArchiveEntry sheet)
    {
        using Stream stream = sheet.Open();
        using var xml = XmlReader.Create(stream);
        var formulas = new List<Formula>();
        CellPlace place = default;
        bool isText = false;
        while (xml.Read())
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : "")
            {
                case "row":
                    place = new CellPlace(
                        int.TryParse(xml["r"], out int line) ? line : place.Line + 1,
                        -1
                    );
                    break;
                case "c":
                    place = place with
                    {
                        Column = xml["r"] is { } name ? ColumnOf(name) : place.Column + 1,
                    };
                    isText = xml["t"] == "str";
                    break;
                case "f":
                    formulas.Add(new Formula(place, null));
                    break;
                case "v" when formulas.Count > 0 && formulas[^1].Place == place:
                    string value = xml.ReadString();
                    formulas[^1] = new Formula(place, value.Length > 0 || isText ? value : null);
                    break;
            }
        }

        return formulas;
    }

    private static int ColumnOf(string cell) =>
        cell.TakeWhile(char.IsAsciiLetterUpper)
            .Aggregate(0, (column, letter) => (Letters * column) + letter - 'A' + 1) - 1;

    private readonly record struct Formula(CellPlace Place, string? Value);
}
