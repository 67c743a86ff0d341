using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>Prices as tables: the totals, then the units' and the treaties' premiums.</summary>
internal static class PricePages
{
    private const int MostUnits = 10;

    public static void Write(Result result, Page page)
    {
        if (result.Prices.Count == 0)
        {
            return;
        }

        page.Heading("Prices");
        page.Table(
            [
                "Price",
                "distortion",
                "parameter",
                "premium",
                "error",
                "expected loss",
                "loss ratio",
                "assets",
                "at",
                "return",
            ],
            result.Prices.Select(Row),
            textColumns: 2
        );
        if (result.UnitCount > 1 && result.Prices.Any(price => price.Units.Count > 0))
        {
            page.Heading(
                result.UnitCount > MostUnits
                    ? $"Premiums of the {MostUnits} largest of {result.UnitCount:N0} units"
                    : "Premiums of the units"
            );
            page.Table(
                ["Price", "unit", "premium", "error", "share"],
                result.Prices.SelectMany(UnitRows),
                textColumns: 2
            );
        }

        if (result.Prices[0].Treaties.Count > 0)
        {
            page.Heading("Prices of the treaties' recoveries");
            page.Table(
                ["Price", "treaty", "premium", "error", "expected recovery", "loss ratio"],
                result.Prices.SelectMany(price =>
                    price.Treaties.Select(treaty => TreatyRow(price, treaty, result))
                ),
                textColumns: 2
            );
        }
    }

    // The return is the margin over the capital, which is the assets less the premium.
    private static string[] Row(PriceFigures price) =>
        [
            price.Name,
            Display.Name(price.Distortion),
            $"{price.Parameter.Value:G6}",
            Display.Amount(price.Premium),
            Display.Error(price.Premium),
            Display.Beside(price.ExpectedLoss, price.Premium),
            Display.Share(price.ExpectedLoss.Value, price.Premium.Value),
            Display.Beside(price.Assets, price.Premium),
            Display.Level(price.AssetLevel),
            Display.Share(
                price.Premium.Value - price.ExpectedLoss.Value,
                price.Assets.Value - price.Premium.Value
            ),
        ];

    private static IEnumerable<string[]> UnitRows(PriceFigures price) =>
        price
            .Units.Take(MostUnits)
            .Select(
                string[] (unit) =>
                    [
                        price.Name,
                        unit.Name,
                        Display.Beside(unit.Premium, price.Premium),
                        Display.Error(unit.Premium),
                        Display.Share(unit.Premium.Value, price.Premium.Value),
                    ]
            );

    private static string[] TreatyRow(PriceFigures price, NamedPremium treaty, Result result)
    {
        Figure? expected = result
            .Reinsurance?.Treaties.FirstOrDefault(own => own.Name == treaty.Name)
            ?.ExpectedRecovery;
        return
        [
            price.Name,
            treaty.Name,
            Display.Amount(treaty.Premium),
            Display.Error(treaty.Premium),
            Display.Beside(expected, treaty.Premium),
            expected is null ? "" : Display.Share(expected.Value, treaty.Premium.Value),
        ];
    }
}
