using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>
/// A credit book's regulatory capital, its concentration, and the walk from an earlier book.
/// </summary>
internal static class CreditPages
{
    private const int RowsShown = 10;

    public static void WriteIrb(IrbCapital? irb, Page page)
    {
        if (irb is null)
        {
            return;
        }

        page.Line(
            $"Basel IRB capital: {Display.Amount(irb.Capital)} (risk-weighted assets "
                + $"{Display.Amount(irb.RiskWeightedAssets)})"
        );
    }

    public static void Write(Result result, Page page)
    {
        if (result.Capital?.Irb?.Details is { } details)
        {
            Write(details, result.Capital.Irb.Maturity, page);
        }

        if (result.Concentration is { } concentration)
        {
            Write(concentration, page);
        }

        WriteWalk(result.Walk, page);
    }

    public static void WriteWalk(CapitalWalk? walk, Page page)
    {
        if (walk is null)
        {
            return;
        }

        string Amount(Figure figure) => Display.Beside(figure, walk.After);
        page.Heading("Why capital changed");
        page.Line(
            $"Capital is {(walk.IsShortfall ? "ES" : "VaR")} "
                + $"{Display.Level(walk.Level)}{(walk.LessMean ? " less the mean" : "")}. The "
                + "steps are applied in this order."
        );
        page.Table(
            ["Step", "moved most by", "borrowers", "change", "error", "capital"],
            [
                ["before", "", "", "", Display.Error(walk.Before), Amount(walk.Before)],
                .. walk.Steps.Select(step =>
                    (string[])
                        [
                            Title(step.Cause),
                            step.Movers.FirstOrDefault()?.Name ?? "",
                            $"{step.Borrowers:N0}",
                            Amount(step.Change),
                            Display.Error(step.Change),
                            Amount(step.Capital),
                        ]
                ),
                ["after", "", "", "", Display.Error(walk.After), Amount(walk.After)],
            ],
            textColumns: 2
        );
        if (walk.Movers.Count > 0)
        {
            page.Line();
            page.Table(
                ["Borrower", "through", "change of its share", "error"],
                walk.Movers.Take(RowsShown)
                    .Select(mover =>
                        (string[])
                            [
                                mover.Name,
                                string.Join(", ", mover.Causes.Select(Title)),
                                Amount(mover.Change),
                                Display.Error(mover.Change),
                            ]
                    ),
                textColumns: 2
            );
        }
    }

    private static string Title(WalkCause cause) =>
        cause switch
        {
            WalkCause.Pd => "PD or rating",
            WalkCause.Lgd => "LGD",
            WalkCause.Model => "model settings and sectors",
            WalkCause.Method => "method and sample",
            _ => Display.Name(cause),
        };

    private static string Percent(Figure? ratio) =>
        ratio is null ? "" : Display.Share(ratio.Value, 1);

    private static void Write(IrbDetails details, double maturity, Page page)
    {
        page.Heading("Basel IRB");
        page.Line(
            $"A loan with no maturity of its own has {maturity} years. Floors raised "
                + $"{Display.Count(details.PdsFloored, "PD")} and "
                + $"{Display.Count(details.LgdsFloored, "LGD")}."
        );
        foreach (IrbGrouping grouping in details.Groupings)
        {
            page.Line();
            page.Table(
                [
                    grouping.Column,
                    "exposure",
                    "expected loss",
                    "capital",
                    "risk-weighted assets",
                    "risk weight",
                ],
                [
                    .. grouping.Groups.Take(RowsShown).Select(group => Row(group.Name, group)),
                    Row("all", details.Total),
                ]
            );
        }

        string[] Row(string name, IrbGroup group) =>
            [
                name,
                .. new[]
                {
                    group.Exposure,
                    group.ExpectedLoss,
                    group.Capital,
                    group.RiskWeightedAssets,
                }.Select(amount => Display.Beside(amount, details.Total.Exposure)),
                Percent(group.RiskWeight),
            ];
    }

    private static void Write(Concentration concentration, Page page)
    {
        ConcentrationPart whole = concentration.Total;
        page.Heading("Concentration");
        page.Table(
            ["Capital", "value", "error"],
            [
                Effect("with one factor and no large names", concentration.OneFactorCapital),
                Effect("sector effect", concentration.SectorEffect),
                Effect("name effect", concentration.NameEffect),
                Effect("as modelled", whole.Capital),
            ]
        );
        foreach (ConcentrationTable table in concentration.Tables)
        {
            string title = table.Column.Length > 0 ? table.Column : "obligor";
            double index = table.HerfindahlIndex.Value;
            page.Line();
            page.Line(
                $"By {title}, the Herfindahl index is "
                    + $"{index:G4}{(index > 0 ? $", as for {1 / index:N1} equal exposures" : "")}."
            );
            page.Table(
                [title, "exposure", "expected loss", "capital", "error", "capital / exposure"],
                [
                    .. table.Parts.Take(RowsShown).Select(part => Row(part.Name, part)),
                    Row("all", whole),
                ]
            );
        }

        string[] Effect(string name, Figure figure) =>
            [name, Display.Beside(figure, whole.Capital), Display.Error(figure)];

        string[] Row(string name, ConcentrationPart part) =>
            [
                name,
                Display.Beside(part.Exposure, whole.Exposure),
                Display.Beside(part.ExpectedLoss, whole.Exposure),
                Display.Beside(part.Capital, whole.Exposure),
                Display.Error(part.Capital),
                Percent(part.CapitalPerExposure),
            ];
    }
}
