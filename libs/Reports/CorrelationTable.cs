using Google.Protobuf.Collections;
using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports;

/// <summary>
/// The matrix that joins a company's parts or a book's factors, under their names.
/// </summary>
/// <param name="Subject">What a row is.</param>
/// <param name="Rest">The model without the matrix.</param>
internal sealed record CorrelationTable(
    string Subject,
    string[] Names,
    ListValue[] Rows,
    Model Rest
)
{
    // A larger one is too wide for a page.
    private const int MostNames = 8;

    public static CorrelationTable? Of(Model? model) =>
        model switch
        {
            { Combined: { Copula: not null, Parts.Count: <= MostNames } } => OfParts(model.Clone()),
            { CreditThreshold.FactorCorrelation.Count: > 1 and <= MostNames } => OfFactors(
                model.Clone()
            ),
            _ => null,
        };

    public void Write(Page page)
    {
        Table<Row> table = new Table<Row>(
            "Correlations",
            Names.Zip(Rows, (name, cells) => new Row(name, cells))
        ).Text(Subject, row => row.Name);
        foreach ((int column, string name) in Names.Index())
        {
            table.Amount(name, row => Derived.Given(row.Cells.Values[column].NumberValue));
        }

        page.Heading($"Correlations between the {Subject}s");
        page.Show(table);
    }

    private static CorrelationTable? OfParts(Model copy)
    {
        Copula copula = copy.Combined.Copula;
        return Take(
            "part",
            copy.Combined.Parts.Select(part => part.Name),
            copula.Gaussian?.Correlation ?? copula.StudentT?.Correlation ?? [],
            copy
        );
    }

    private static CorrelationTable? OfFactors(Model copy) =>
        Take(
            "factor",
            copy.CreditThreshold.Factors.Select(factor => factor.Name),
            copy.CreditThreshold.FactorCorrelation,
            copy
        );

    private static CorrelationTable? Take(
        string subject,
        IEnumerable<string> names,
        RepeatedField<ListValue> matrix,
        Model copy
    )
    {
        var table = new CorrelationTable(subject, [.. names], [.. matrix], copy);
        matrix.Clear();
        return table.Rows.Length == table.Names.Length ? table : null;
    }

    private sealed record Row(string Name, ListValue Cells);
}
