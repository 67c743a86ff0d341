using System.IO.Compression;
using System.Security;

namespace ShockPlatform.Tests.Support;

/// <summary>
/// Writes the least .xlsx file that holds some sheets. A decimal is shown as a percentage, and a
/// DateTime as a date. A sheet whose name starts with ~ is hidden.
/// </summary>
internal static class Workbook
{
    private const string Main =
        "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
    private const string Kinds =
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Relationships =
        "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">";

    // Those of Shown cells, after the three that every workbook here has.
    public static readonly string[] Formats =
    [
        "0.0\"%\"",
        "0.0\\%",
        "[$€-2] #,##0",
        "[$$-409]#,##0",
        "#,##0 \"EUR\"",
        "0\" bps\"",
    ];

    public static byte[] Of(params (string Name, object[][] Rows)[] sheets)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var text = new StreamWriter(zip.CreateEntry(name).Open());
                text.Write(xml);
            }

            string Each(Func<int, string> part) =>
                string.Concat(Enumerable.Range(1, sheets.Length).Select(part));
            Add(
                "_rels/.rels",
                $"{Relationships}<Relationship Id=\"w\" Type=\"{Kinds}/officeDocument\" "
                    + "Target=\"xl/workbook.xml\"/></Relationships>"
            );
            Add(
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r=\"{Kinds}\"><sheets>{Each(i => $"<sheet name=\"{sheets[i - 1].Name.TrimStart('~')}\" state=\"{(sheets[i - 1].Name[0] == '~' ? "hidden" : "visible")}\" sheetId=\"{i}\" r:id=\"s{i}\"/>")}</sheets></workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                $"{Relationships}{Each(i => $"<Relationship Id=\"s{i}\" Type=\"{Kinds}/worksheet\" Target=\"worksheets/sheet{i}.xml\"/>")}<Relationship "
                    + $"Id=\"f\" Type=\"{Kinds}/styles\" Target=\"styles.xml\"/></Relationships>"
            );
            Add(
                "xl/styles.xml",
                $"<styleSheet {Main}><numFmts>{string.Concat(Formats.Select((format, i) => $"<numFmt numFmtId=\"{170 + i}\" formatCode=\"{SecurityElement.Escape(format)}\"/>"))}</numFmts><cellXfs><xf numFmtId=\"0\"/><xf "
                    + "numFmtId=\"10\" applyNumberFormat=\"1\"/><xf numFmtId=\"14\" "
                    + $"applyNumberFormat=\"1\"/>{string.Concat(Formats.Select((_, i) => $"<xf numFmtId=\"{170 + i}\" applyNumberFormat=\"1\"/>"))}</cellXfs></styleSheet>"
            );
            foreach ((int i, (_, object[][] rows)) in sheets.Index())
            {
                Add(
                    $"xl/worksheets/sheet{i + 1}.xml",
                    $"<worksheet {Main}><sheetData>{string.Concat(rows.Select((row, r) => $"<row r=\"{r + 1}\"{(row.Contains(Hidden) ? " hidden=\"1\"" : "")}>{string.Concat(row.Select((cell, c) => Cell(cell, $"{(char)('A' + c)}{r + 1}")))}</row>"))}</sheetData></worksheet>"
                );
            }
        }

        return bytes.ToArray();
    }

    private static string Cell(object value, string place) =>
        value switch
        {
            null => "",
            _ when value == Hidden => "",
            Shown shown => $"<c r=\"{place}\" s=\"{3 + shown.Format}\"><v>{shown.Value}</v></c>",
            Formula formula => $"<c r=\"{place}\"><f>1+1</f><v>{formula.Saved}</v></c>",
            string text =>
                $"<c r=\"{place}\" t=\"inlineStr\"><is><t>{SecurityElement.Escape(text)}</t></is></c>",
            DateTime date => $"<c r=\"{place}\" s=\"2\"><v>{date.ToOADate()}</v></c>",
            _ => $"<c r=\"{place}\" s=\"{(value is decimal ? 1 : 0)}\"><v>{value}</v></c>",
        };

    /// <summary>As a row's last cell, it hides the row.</summary>
    public static object Hidden { get; } = new();

    public sealed record Shown(double Value, int Format);

    public sealed record Formula(double? Saved);
}
