using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.CreditRiskPlus;

/// <summary>
/// A rate and a severity for each business line and loss type, and a factor for each type, as
/// extended CreditRisk+.
/// </summary>
internal sealed class OperationalCalibrator
{
    private const int MostCells = 1000;
    private const int DefaultLeastLosses = 20;

    private static readonly ColumnRole LossType = new("type", ValueKind.Label, "the types of loss")
    {
        Usual = ["loss type", "event type"],
        Plain = ["risk type", "event category", "loss category", "basel event type"],
        Hints = ["type", "category", "cause"],
    };

    private readonly OperationalRiskCalibration message;
    private readonly LossRows<Loss> losses;
    private readonly Years period;

    private OperationalCalibrator(OperationalRiskCalibration message, LossRows<Loss> losses)
    {
        this.message = message;
        this.losses = losses;
        period = losses.Period!;
    }

    public static Fitter? Resolve(OperationalRiskCalibration message, Field at, ModelScope scope)
    {
        at["family"].Known(message.Family);
        at["threshold"].Checked(message.Threshold, Bounds.Amount);
        message.LeastLosses = message.HasLeastLosses ? message.LeastLosses : DefaultLeastLosses;
        at["leastLosses"]
            .Checked(
                message.LeastLosses,
                new Bounds(SizeChoice.LeastClaims, 1e6, "a whole number")
            );
        if (
            LossRows.Read(
                message.Losses,
                at["losses"],
                new Dating(message.Period, at["period"]),
                scope,
                ["loss", "line", "type", "id"],
                table => Layout(table, message.Threshold)
            )
            is not { } losses
        )
        {
            return null;
        }

        losses.Rows.RemoveAll(row => row.Value.Amount < message.Threshold || row.Value.Amount == 0);
        if (
            losses.Rows.DistinctBy(row => (row.Value.Line, row.Value.Type)).Count()
            is (0 or > MostCells)
                and var cells
        )
        {
            at["losses"]
                .Report(
                    $"has losses from the threshold on in {cells:N0} cells of line and "
                        + $"type. There must be from 1 to {MostCells:N0}."
                );
        }

        return new OperationalCalibrator(message, losses).Fit;
    }

    private static Func<Loss>? Layout(TableReader table, double threshold)
    {
        int? line = table.Columns.Required(
            CommonRoles.Line with
            {
                Usual = [.. CommonRoles.Line.Usual, "cell"],
            }
        );
        int? type = table.Columns.Optional(LossType);
        int? loss = LossRows.LossColumn(table);
        table.AsListing();
        return line is null || loss is null ? null : Read;

        Loss Read()
        {
            double amount = table.Number(loss.Value, Bounds.Amount);
            if (amount < threshold || amount == 0)
            {
                table.Drop(amount == 0 ? "of no loss" : "below the threshold");
            }

            // With no types, each line has a factor of its own.
            return new Loss(
                table.Label(line.Value),
                type is { } column ? table.Label(column) : "",
                amount
            );
        }
    }

    private Model Fit(FitReport report)
    {
        report.SetSize(losses.Rows.Count, period.Count);
        report.WarnOfFewYears(period.Count, "Each factor's variance");
        CreditFactor[] factors =
        [
            .. losses
                .Rows.GroupBy(row => row.Value.Factor)
                .OrderBy(type => type.Key, StringComparer.Ordinal)
                .Select(type => FactorOf(type, report)),
        ];
        var pools = new Dictionary<string, SizeChoice>();
        Cell[] cells =
        [
            .. losses
                .Rows.Select(row => row.Value)
                .GroupBy(loss => loss with { Amount = 0 })
                .OrderBy(cell => cell.Key.Line, StringComparer.Ordinal)
                .ThenBy(cell => cell.Key.Type, StringComparer.Ordinal)
                .Select(cell => CellOf(cell.Key, [.. cell], pools, report)),
        ];
        Model model = report.Runnable(
            ModelOf(
                factors,
                cells,
                cell => cell.Rate * cell.Size.GroundUp.Value,
                size => size.Message
            )
        );
        report.Redraw = draw => Drawn(cells, draw);
        report.BackTest(
            "the recorded losses",
            ModelOf(factors, cells, cell => cell.Rate, size => size.Recorded),
            period.Sum(losses.Rows, loss => loss.Amount)
        );
        return model;
    }

    private static Model ModelOf(
        CreditFactor[] factors,
        Cell[] cells,
        Func<Cell, double> rateOf,
        Func<SizeChoice, Severity> severityOf
    )
    {
        IEnumerable<Obligor> lines = cells
            .GroupBy(cell => cell.Key.Line)
            .Select(line => new Obligor
            {
                Name = line.Key,
                Exposure = 1,
                Rate = line.Sum(rateOf),
                Weights =
                {
                    line.ToDictionary(
                        cell => cell.Key.Factor,
                        cell => rateOf(cell) / line.Sum(rateOf)
                    ),
                },
                SeverityByFactor =
                {
                    line.ToDictionary(cell => cell.Key.Factor, cell => severityOf(cell.Size)),
                },
            });
        return new Model
        {
            CreditRiskPlus = new() { Factors = { factors }, Units = { lines } },
        };
    }

    private YearCount[] CountsOf(IEnumerable<Dated<Loss>> rows) =>
        [.. period.Sum(rows, _ => 1).Select(year => new YearCount(year.Key, year.Value))];

    // Cells that share a severity share its draw.
    private Model Drawn(Cell[] fitted, ParameterDraw draw)
    {
        var sizes = fitted
            .DistinctBy(cell => cell.SizeName)
            .ToDictionary(cell => cell.SizeName, cell => cell.Size.Drawn(cell.SizeName, draw));
        ILookup<string, Dated<Loss>> rows = losses.Rows.ToLookup(row => row.Value.Factor);
        var factors = new List<CreditFactor>();
        var cells = new List<Cell>();
        foreach (IGrouping<string, Cell> type in fitted.GroupBy(cell => cell.Key.Factor))
        {
            YearCount[] years = CountsOf(rows[type.Key]);
            CountFit count = CountChoice.Drawn(
                CountFit.Poisson(years),
                years,
                [FrequencyFamily.NegativeBinomial],
                type.Key,
                draw
            );
            factors.Add(
                new CreditFactor { Name = type.Key, Variance = count.MixingVariance.Value }
            );

            // Independent gamma numbers, over their sum, share out the type's rate.
            double[] weights =
            [
                .. type.Select(cell => Variates.Gamma(ref draw.Stream, cell.Rate * period.Count)),
            ];
            cells.AddRange(
                type.Zip(weights, (cell, weight) =>
                    cell with
                    {
                        Rate = count.Rate.Value * weight / weights.Sum(),
                        Size = sizes[cell.SizeName],
                    }
                )
            );
        }

        return ModelOf(
            [.. factors],
            [.. cells],
            cell => cell.Rate * cell.Size.GroundUp.Value,
            size => size.Message
        );
    }

    // A type's count is negative binomial with one over the variance for its size, whatever the
    // threshold.
    private CreditFactor FactorOf(IGrouping<string, Dated<Loss>> type, FitReport report)
    {
        YearCount[] years = CountsOf(type);
        CountFit? fit =
            years.Length < CountChoice.LeastYearsForSpread
                ? null
                : CountFit.NegativeBinomial(years, report.Workers.Cancellation);
        bool isSpread = fit?.Family == "negativeBinomial";
        Estimate variance = fit?.MixingVariance
            ?? VarianceError.Widened(default, (double)years.Length / type.Count(), years.Length);
        report.Add($"{type.Key}.variance", variance);
        if (!isSpread)
        {
            report.Warn(
                WarningCode.FitOnBoundary,
                $"The variance of {Fault.Quote(type.Key)} is set to 0: "
                    + $"{(fit is null ? "the years do not settle it" : "its counts vary no more than Poisson counts")}."
            );
        }

        return new CreditFactor { Name = type.Key, Variance = variance.Value };
    }

    private Cell CellOf(
        Loss key,
        Loss[] own,
        Dictionary<string, SizeChoice> pools,
        FitReport report
    )
    {
        string name = key.Type.Length == 0 ? key.Line : $"{key.Line}/{key.Type}";
        SizeChoice size = IsEnough(own)
            ? Choose(own, name, report)
            : Pooled(key, own.Length, name, pools, report);
        var rate = new Estimate(
            (double)own.Length / period.Count,
            Math.Sqrt(own.Length) / period.Count
        );

        // The factor adds its variance to that of a year's count.
        rate = rate with
        {
            Error =
                rate.Error
                * Math.Sqrt(
                    1 + (rate.Value * report.Fit.Parameters[$"{key.Factor}.variance"].Value)
                ),
        };
        report.Add($"{name}.rate", CountChoice.Product(rate, size.GroundUp));
        string sizeName = pools.FirstOrDefault(pool => ReferenceEquals(pool.Value, size)).Key
            ?? name;
        return new Cell(key, rate.Value, size, sizeName);
    }

    private SizeChoice Pooled(
        Loss key,
        int count,
        string name,
        Dictionary<string, SizeChoice> pools,
        FitReport report
    )
    {
        Loss[] all = [.. losses.Rows.Select(row => row.Value)];
        Loss[] ofType = [.. all.Where(loss => loss.Type == key.Type)];
        bool hasType = key.Type.Length > 0 && IsEnough(ofType);
        string pool = hasType ? $"*/{key.Type}" : "*";
        report.Warn(
            WarningCode.LittleData,
            $"{Fault.Quote(name)} has too few losses for a severity of its own ({count}), "
                + $"so it takes that of {(hasType ? "its type" : "all losses")}."
        );
        Loss[] pooled = hasType ? ofType : all;
        return pools.TryGetValue(pool, out SizeChoice? known)
            ? known
            : pools[pool] = Choose(pooled, pool, report);
    }

    private bool IsEnough(Loss[] own) =>
        own.Length >= message.LeastLosses
        && own.DistinctBy(loss => loss.Amount).Count() >= SizeChoice.LeastClaims;

    private SizeChoice Choose(Loss[] own, string name, FitReport report) =>
        SizeChoice.Of(
            new ClaimSample([.. own.Select(loss => new Claim(loss.Amount, message.Threshold))]),
            message.Family,
            name,
            name,
            report
        );

    private sealed record Loss(string Line, string Type, double Amount)
    {
        public string Factor => Type.Length > 0 ? Type : Line;
    }

    /// <param name="Rate">Of the recorded losses.</param>
    /// <param name="SizeName">Its own, or that of the pool whose severity it takes.</param>
    private sealed record Cell(Loss Key, double Rate, SizeChoice Size, string SizeName);
}
