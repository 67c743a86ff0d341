using Google.Protobuf.WellKnownTypes;
using MathNet.Numerics.LinearAlgebra;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Uncertainty;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;
using Field = ShockPlatform.Pipeline.Faults.Field;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>
/// Fatal shock rates, severities and their copula, from events with a loss for each unit.
/// </summary>
internal sealed class ShockCalibrator(CommonShockCalibration message, LossRows<double[]> events)
{
    private const int MostUnits = 50;
    private const int LeastPairs = 5;

    // The one-parameter families end a little beyond it.
    private const double MostTau = 0.99;

    private static readonly ColumnRole OtherUnit = new(
        "",
        ValueKind.Term,
        "the losses of a further unit"
    )
    {
        Advice = _ => "list it under units",
    };

    private string[] Units { get; } = [.. message.Units];

    private double Years => message.HasYears ? message.Years : events.Period!.Count;

    public static Fitter? Resolve(CommonShockCalibration message, Field at, ModelScope scope)
    {
        at["family"].Known(message.Family);
        message.Copula = at["copula"].Choice(message.Copula, CopulaChoice.Gaussian);
        if (message.Copula == CopulaChoice.StudentT)
        {
            at["degreesOfFreedom"]
                .Required(
                    message.HasDegreesOfFreedom,
                    message.DegreesOfFreedom,
                    new Bounds(1, 1000)
                );
        }
        else if (message.HasDegreesOfFreedom)
        {
            at["degreesOfFreedom"].Report("only applies to copula: studentT.");
        }

        if (
            message.HasYears
            && !double.IsNaN(
                at["years"].Checked(message.Years, new Bounds(1e-3, 1e7, "a number of years"))
            )
            && message.Period is not null
        )
        {
            at["years"].Report("cannot stand beside period. Give one of them.");
        }

        if (
            message.Units.Count is 0 or > MostUnits
            || message.Units.Distinct().Count() < message.Units.Count
            || message.Units.Any(unit => unit is "" or "date" or "year" || unit.Contains('+'))
        )
        {
            at["units"]
                .Report(
                    $"must name from 1 to {MostUnits} different loss columns. "
                        + "A name cannot be date or year, or hold a +; give such a column "
                        + "another under events.columns."
                );
            return null;
        }

        Func<double[]>? Layout(TableReader table)
        {
            int[] columns =
            [
                .. message.Units.Select(unit =>
                    table.Columns.Required(new ColumnRole(unit, ValueKind.Amount)) ?? -1
                ),
            ];
            table.Harmless.Add("total");
            table.Columns.Sought.Add(OtherUnit);
            table.AsListing();
            return columns.Contains(-1)
                ? null
                : () => Array.ConvertAll(columns, table.AmountOrNone);
        }

        var dating = new Dating(
            message.Period,
            at["period"],
            IsRequired: !message.HasYears,
            CountsYears: !message.HasYears
        )
        {
            FillsYears = !message.HasYears,
        };
        return
            LossRows.Read(
                message.Events,
                at["events"],
                dating,
                scope,
                [.. message.Units, "id"],
                Layout
            )
                is { } events
            ? new ShockCalibrator(message, events).Fit
            : null;
    }

    private Model Fit(FitReport report)
    {
        SizeChoice[] sizes = [.. Units.Select((_, j) => SeverityOf(j, report))];
        var model = new CommonShockModel
        {
            Units =
            {
                Units.Zip(sizes, (name, size) =>
                    new ShockedUnit { Name = name, Severity = size.Message }
                ),
            },
        };
        IEnumerable<string> patterns = events
            .Rows.Select(row => string.Join('+', Units.Where((_, j) => row.Value[j] > 0)))
            .Where(pattern => pattern.Length > 0);
        foreach (
            (string pattern, int count) in patterns
                .CountBy(pattern => pattern)
                .OrderBy(entry => entry.Key, StringComparer.Ordinal)
        )
        {
            report.Add(pattern, new Estimate(count / Years, Math.Sqrt(count) / Years));
            model.Shocks.Add(
                new Shock
                {
                    Name = pattern,
                    Rate = count / Years,
                    Hits = { pattern.Split('+').ToDictionary(unit => unit, _ => 1.0) },
                }
            );
        }

        model.SeverityCopula = CopulaOf(report);
        report.SetSize(events.Rows.Count, Years);
        report.Redraw = draw => Drawn(model, sizes, draw);
        Model fitted = report.Runnable(new Model { CommonShock = model });
        if (events.Period is { } period && period.Count == Years)
        {
            report.BackTest("the losses", fitted, period.Sum(events.Rows, losses => losses.Sum()));
        }

        return fitted;
    }

    // The severities and their copula are refitted to the same resampled events, so that their
    // errors go together as the losses do.
    private Model Drawn(CommonShockModel fitted, SizeChoice[] sizes, ParameterDraw draw)
    {
        var resampled = new ShockCalibrator(
            message,
            events with
            {
                Rows = [.. Resampling.Of(events.Rows, ref draw.Stream)],
            }
        );
        CommonShockModel model = fitted.Clone();
        foreach (Shock shock in model.Shocks)
        {
            double count = (shock.Rate * Years) + (CountDraws.PriorCount / model.Shocks.Count);
            shock.Rate = Variates.Gamma(ref draw.Stream, count) / Years;
            draw.Add("", shock.Name, shock.Rate);
        }

        foreach ((int j, SizeChoice size) in sizes.Index())
        {
            // Few claims could all be missed.
            SizeChoice drawn =
                size.Sample.Count < SizeChoice.FewClaims
                    ? size.Drawn(Units[j], draw)
                    : size.Refitted(new ClaimSample(resampled.ClaimsOf(j)), Units[j], draw);
            model.Units[j].Severity = drawn.Message;
        }

        model.SeverityCopula = resampled.CopulaOf(draw.Scratch);
        foreach ((string name, Figure tau) in draw.Scratch.Fit.Parameters)
        {
            if (
                message.Copula != CopulaChoice.Independent
                && name.StartsWith("kendallTau.", StringComparison.Ordinal)
            )
            {
                draw.Add("", name, tau.Value);
            }
        }

        return new Model { CommonShock = model };
    }

    private Claim[] ClaimsOf(int j) =>
        [.. events.Rows.Where(row => row.Value[j] > 0).Select(row => new Claim(row.Value[j]))];

    private SizeChoice SeverityOf(int j, FitReport report)
    {
        Claim[] claims = ClaimsOf(j);
        if (claims.Length == 0)
        {
            throw report.Refusal(
                "there is too little data: no event has a loss for "
                    + $"{Fault.Quote(Units[j])}. Leave that unit out."
            );
        }

        var sample = new ClaimSample(claims);
        bool isThin =
            sample.DistinctExact < SizeChoice.LeastClaims
            && message.Family != SeverityFamily.Empirical;
        if (isThin)
        {
            report.Warn(
                WarningCode.LittleData,
                $"{Fault.Quote(Units[j])} has only {sample.DistinctExact} "
                    + "different losses, too few for a fit. They are used as they "
                    + "are, so the model has none larger."
            );
        }

        return SizeChoice.Of(
            sample,
            isThin ? SeverityFamily.Empirical : message.Family,
            Units[j],
            Units[j],
            report
        );
    }

    private Copula? CopulaOf(FitReport report)
    {
        Pair[] pairs =
        [
            .. Enumerable
                .Range(0, Units.Length)
                .SelectMany(j => Enumerable.Range(0, j).Select(i => PairOf(i, j, report)))
                .OfType<Pair>(),
        ];
        if (pairs.Length == 0 || message.Copula == CopulaChoice.Independent)
        {
            return null;
        }

        if (message.Copula is CopulaChoice.Gaussian or CopulaChoice.StudentT)
        {
            ListValue[] rows =
            [
                .. Correlations(pairs, report)
                    .EnumerateRows()
                    .Select(row => new ListValue { Values = { row.Select(Value.ForNumber) } }),
            ];
            return message.Copula == CopulaChoice.Gaussian
                ? new Copula { Gaussian = new() { Correlation = { rows } } }
                : new Copula
                {
                    StudentT = new()
                    {
                        Correlation = { rows },
                        DegreesOfFreedom = message.DegreesOfFreedom,
                    },
                };
        }

        // The pairs share events, so their errors are averaged as if they moved together.
        double weight = pairs.Sum(pair => (double)pair.Count);
        var tau = new Estimate(
            pairs.Sum(pair => pair.Count * pair.Tau.Value) / weight,
            pairs.Sum(pair => pair.Count * pair.Tau.Error) / weight
        );
        report.Add("kendallTau", tau);
        if (tau.Value < 0 && (message.Copula == CopulaChoice.Gumbel || Units.Length > 2))
        {
            report.Warn(
                WarningCode.FitOnBoundary,
                $"Kendall's tau is {tau.Value:G3} on average, which this copula cannot "
                    + "have here, so the losses are taken as independent. "
                    + "The gaussian copula can."
            );
            return null;
        }

        if (tau.Value > MostTau)
        {
            report.Warn(
                WarningCode.FitOnBoundary,
                $"Kendall's tau is {tau.Value:G3}, on the edge of this copula's "
                    + "range, so the losses are taken as comonotonic."
            );
            return new Copula { Comonotonic = new() };
        }

        var family = new OneParameterCopula { KendallTau = tau.Value };
        return message.Copula switch
        {
            CopulaChoice.Gumbel => new() { Gumbel = family },
            CopulaChoice.Clayton => new() { Clayton = family },
            _ => new() { Frank = family },
        };
    }

    // Over the events that hit both.
    private Pair? PairOf(int i, int j, FitReport report)
    {
        report.Workers.Cancellation.ThrowIfCancellationRequested();
        double[][] both =
        [
            .. events.Rows.Select(row => row.Value).Where(losses => losses[i] > 0 && losses[j] > 0),
        ];
        Estimate tau =
            both.Length < LeastPairs
                ? new Estimate(double.NaN, 0)
                : RankCorrelation.KendallTau(
                    [.. both.Select(losses => losses[i])],
                    [.. both.Select(losses => losses[j])]
                );
        if (!double.IsNaN(tau.Value))
        {
            report.Add($"kendallTau.{Units[i]}+{Units[j]}", tau);
            return new Pair(i, j, both.Length, tau);
        }

        if (both.Length > 0 && message.Copula != CopulaChoice.Independent)
        {
            report.Warn(
                WarningCode.LittleData,
                $"The {both.Length} events that hit both {Fault.Quote(Units[i])} and "
                    + $"{Fault.Quote(Units[j])} are too few or too alike to show how their "
                    + "losses depend on each other."
            );
        }

        return null;
    }

    // An elliptical copula has the correlation sin(pi tau / 2).
    private Matrix<double> Correlations(Pair[] pairs, FitReport report)
    {
        Matrix<double> matrix = Matrix<double>.Build.DenseIdentity(Units.Length);
        foreach (Pair pair in pairs)
        {
            matrix[pair.First, pair.Second] = matrix[pair.Second, pair.First] = double.SinPi(
                pair.Tau.Value / 2
            );
        }

        if (RankCorrelation.LeastEigenvalue(matrix) is < -Special.Dust and var least)
        {
            Matrix<double> nearest = RankCorrelation.NearestCorrelation(
                matrix,
                report.Workers.Cancellation
            );
            report.Warn(
                WarningCode.FitOnBoundary,
                "The correlations from Kendall's tau are no valid matrix: its least "
                    + $"eigenvalue is {least:G3}. The nearest valid one is used, which moves a "
                    + $"correlation by up to {(nearest - matrix).Enumerate().Max(Math.Abs):G2}."
            );
            matrix = nearest;
        }

        foreach (Pair pair in pairs)
        {
            double error = Math.PI / 2 * double.CosPi(pair.Tau.Value / 2) * pair.Tau.Error;
            report.Add(
                $"correlation.{Units[pair.First]}+{Units[pair.Second]}",
                new Estimate(matrix[pair.First, pair.Second], error)
            );
        }

        return matrix;
    }

    private sealed record Pair(int First, int Second, int Count, Estimate Tau);
}
