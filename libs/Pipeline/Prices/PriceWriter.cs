using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Prices;
using ShockPlatform.Pipeline.Resolving;
using static ShockPlatform.Pipeline.Artifacts.Figures;

namespace ShockPlatform.Pipeline.Prices;

/// <summary>Writes prices into the result, and all of their premiums as CSV.</summary>
internal sealed class PriceWriter(NamedModel named)
{
    private const int MostListed = 1000;

    /// <summary>Gives the figures for the digest, those of the units not listed included.</summary>
    public IEnumerable<Figure> Add(NamedPrice[] prices, Result result)
    {
        result.Prices.AddRange(prices.Select(Message));
        return prices.SelectMany(Rows).Select(row => ToFigure(row.Figure));
    }

    public void WriteCsv(NamedPrice[] prices, Stream stream)
    {
        using var csv = new CsvExport(stream, "price,figure,name,value,error");
        foreach (NamedPrice price in prices)
        {
            foreach ((string kind, string name, Estimate figure) in Rows(price))
            {
                csv.Row(
                    $"{CsvExport.Text(price.Name)},{kind},{CsvExport.Text(name)},{figure.Value},{figure.Error}"
                );
            }
        }
    }

    private static IEnumerable<int> UnitsOf(Priced price) =>
        Enumerable.Range(0, price.Units?.Values.Length ?? 0);

    private PriceFigures Message(NamedPrice price)
    {
        Priced total = price.Total;
        return new PriceFigures
        {
            Name = price.Name,
            Distortion = price.Asked.Distortion,
            AssetLevel = price.Asked.AssetLevel,
            Premium = ToFigure(total.Premium),
            ExpectedLoss = ToFigure(total.ExpectedLoss),
            Assets = ToFigure(total.Assets),
            Parameter = ToFigure(total.Parameter),
            Units =
            {
                UnitsOf(total)
                    .OrderByDescending(unit => total.Units!.Values[unit])
                    .Take(MostListed)
                    .Select(unit => PremiumOf(named.UnitNames[unit], total.Units![unit])),
            },
            Treaties =
            {
                named.Treaties.Zip(price.Treaties, (treaty, premium) =>
                    PremiumOf(treaty.Name, premium)
                ),
            },
        };
    }

    private static NamedPremium PremiumOf(string name, Estimate premium) =>
        new() { Name = name, Premium = ToFigure(premium) };

    private IEnumerable<Row> Rows(NamedPrice price)
    {
        Priced total = price.Total;
        Row[] own =
        [
            new("premium", "", total.Premium),
            new("expectedLoss", "", total.ExpectedLoss),
            new("assets", "", total.Assets),
            new("parameter", "", total.Parameter),
        ];
        return own.Concat(
                UnitsOf(total)
                    .Select(unit => new Row("unit", named.UnitNames[unit], total.Units![unit]))
            )
            .Concat(
                named.Treaties.Zip(price.Treaties, (treaty, premium) =>
                    new Row("treaty", treaty.Name, premium)
                )
            )
            .Select(Checked);
    }

    // A failed run is better than a figure that means nothing.
    private static Row Checked(Row row) =>
        double.IsNaN(row.Figure.Value + row.Figure.Error)
            ? throw new ArithmeticException("A price came out as NaN, so no figures are reported.")
            : row;

    private readonly record struct Row(string Kind, string Name, Estimate Figure);
}
