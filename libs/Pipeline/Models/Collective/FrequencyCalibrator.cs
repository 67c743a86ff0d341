using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Laws;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.Collective;

/// <summary>A count from dated claims, or from yearly counts.</summary>
/// <param name="recorded">The probability that a claim reaches the threshold.</param>
internal sealed class FrequencyCalibrator(
    FrequencyCalibration message,
    YearCount[] years,
    bool hasExposure,
    double recorded
)
{
    // Of the claims' share that reaches the threshold.
    private const double LeastRecorded = 1e-9;

    // The one that the model is for.
    private double Exposure { get; init; }

    public static Fitter? Resolve(FrequencyCalibration message, Field at, ModelScope scope)
    {
        at["family"].Known(message.Family);
        if (
            (message.Claims is null) == (message.Counts is null)
            || (message.Counts is not null && message.Exposures is not null)
        )
        {
            at.Report(
                "needs its data from one place. Give either claims, perhaps with "
                    + "exposures, or counts with an exposure column of its own."
            );
            return null;
        }

        double recorded = Recorded(message, at);
        bool hasExposure = message.Exposures is not null;
        YearCount[]? years = message.Counts is null
            ? FromClaims(message, at, scope)
            : FromCounts(message, at, scope, () => hasExposure = true);
        if (
            message.HasExposure
            && !double.IsNaN(at["exposure"].Checked(message.Exposure, Bounds.Positive))
            && years is not null
            && !hasExposure
        )
        {
            at["exposure"]
                .Report("needs the exposures of the observed years. Add them, or leave it out.");
        }

        if (message.HasTrials && (message.Family != FrequencyFamily.Binomial || hasExposure))
        {
            at["trials"]
                .Report(
                    "only applies to family: binomial with no exposures, "
                        + "which are the trials otherwise."
                );
        }
        else if (
            message.Family == FrequencyFamily.Binomial
            && (message.HasTrials || hasExposure)
            && years?.FirstOrDefault(year =>
                Trials(year) < Math.Max(year.Count, 1) || !double.IsInteger(Trials(year))
            )
                is { } bad
        )
        {
            at[message.HasTrials ? "trials" : "family"]
                .Report(
                    $"the year {bad.Year} has {bad.Count} claims of {Trials(bad)} trials. "
                        + "The trials must be whole, and no fewer than the claims."
                );
        }

        Development development = DevelopmentOf(message, years, at["development"]);
        return years is null
            ? null
            : new FrequencyCalibrator(
                message,
                [.. years.Select(development.AsReported)],
                hasExposure,
                recorded
            )
            {
                Exposure = message.HasExposure ? message.Exposure : years[^1].Exposure,
            }.Fit;

        double Trials(YearCount year) => message.HasTrials ? message.Trials : year.Exposure;
    }

    private static double Recorded(FrequencyCalibration message, Field at)
    {
        FaultMark since = at.Mark();
        Engine.Distributions.Severity severity = SeverityResolver.Resolve(
            message.Severity,
            at["severity"]
        );
        if (!(at["threshold"].Checked(message.Threshold, Bounds.Amount) > 0) || since.HasFaults)
        {
            return 1;
        }

        double recorded = severity.Survival(Math.BitDecrement(message.Threshold));
        if (message.Severity is null || recorded < LeastRecorded)
        {
            at["threshold"]
                .Report(
                    "needs a severity with claims above it, to tell how many were "
                        + "too small to be counted. Give one, or calibrate the severity, "
                        + "which fits the frequency too."
                );
        }

        return recorded;
    }

    private static YearCount[]? FromClaims(FrequencyCalibration message, Field at, ModelScope scope)
    {
        var dating = new Dating(message.Period, at["period"]);
        LossRows<double>? claims = LossRows.Read(
            message.Claims,
            at["claims"],
            dating,
            scope,
            ["loss", "id"],
            table => ClaimCounter(table, message)
        );
        if (message.Exposures is null)
        {
            return claims is null
                ? null
                :
                [
                    .. claims
                        .Period!.Sum(claims.Rows, counted => counted)
                        .Select(year => new YearCount(year.Key, year.Value)),
                ];
        }

        if (
            YearExposures.Read(message.Exposures, at["exposures"], dating, claims?.Period, scope)
            is not { } exposures
        )
        {
            return null;
        }

        var period = new Years(exposures[0].Key, exposures[^1].Key);
        return Joined(period.Sum(claims!.Rows, counted => counted), exposures);
    }

    // With no threshold the amounts matter only where rows may have reversed each other.
    private static Func<double>? ClaimCounter(TableReader table, FrequencyCalibration message)
    {
        bool hasSplitLosses = table.AsListing();
        table.Columns.Sought.Add(
            YearExposures.Volume with
            {
                NeedsHint = true,
                Advice = _ => "give the years' sums as the table exposures",
            }
        );
        int? loss = message.HasThreshold ? LossRows.LossColumn(table) : null;
        loss ??=
            hasSplitLosses && !message.HasThreshold
                ? table.Columns.Optional(CommonRoles.Loss)
                : null;
        if (loss is not { } column)
        {
            return message.HasThreshold ? null : () => 1;
        }

        return () =>
        {
            double amount = message.HasThreshold
                ? table.Number(column, Bounds.Amount)
                : table.AmountOrNone(column);
            bool isReversed = amount == 0 && table.IsNetOfRows;
            if (amount < message.Threshold || isReversed)
            {
                table.Drop(isReversed ? "of no loss" : "below the threshold");
                return 0;
            }

            return 1;
        };
    }

    private static YearCount[]? FromCounts(
        FrequencyCalibration message,
        Field at,
        ModelScope scope,
        Action foundExposure
    )
    {
        Func<YearCount>? Layout(TableReader table)
        {
            int? exposure = table.Columns.Optional(YearExposures.Volume);
            if (exposure is not null)
            {
                foundExposure();
            }

            double Volume() => exposure is { } column ? table.Number(column, Bounds.Positive) : 0;
            return table.Columns.Required(CommonRoles.Count) is { } count
                ? () => new YearCount(0, table.WholeNumber(count, LossRows.Whole), Volume())
                : null;
        }

        if (
            LossRows.Read(
                message.Counts,
                at["counts"],
                new Dating(message.Period, at["period"], CountsYears: false),
                scope,
                ["count", "exposure"],
                Layout
            )
            is not { } counts
        )
        {
            return null;
        }

        KeyValuePair<int, double>[] sums = counts.Period!.Sum(counts.Rows, row => row.Count);
        return counts.Rows[0].Value.Exposure > 0
            ? Joined(
                sums,
                YearExposures.Complete(
                    counts.Period.Sum(counts.Rows, row => row.Exposure),
                    at["counts"]
                )
            )
            : [.. sums.Select(year => new YearCount(year.Key, year.Value))];
    }

    private static YearCount[]? Joined(
        KeyValuePair<int, double>[] counts,
        KeyValuePair<int, double>[]? exposures
    ) =>
        exposures is null
            ? null
            :
            [
                .. counts.Zip(exposures, (count, exposure) =>
                    new YearCount(count.Key, count.Value, exposure.Value)
                ),
            ];

    private static Development DevelopmentOf(
        FrequencyCalibration message,
        YearCount[]? years,
        Field at
    )
    {
        foreach ((int i, _) in message.Development.Index().Where(year => year.Item.HasAmount))
        {
            at[i]["amount"].Report("only applies to a severity calibration. Leave it out.");
        }

        if (message.Development.Count > 0 && message.Family == FrequencyFamily.Binomial)
        {
            at.Report(
                "cannot stand beside family: binomial, whose trials are whole. Use poisson or "
                    + "negativeBinomial."
            );
        }

        return Development.Resolve(
            message.Development,
            at,
            years is null ? null : new Years(years[0].Year, years[^1].Year)
        );
    }

    private Model Fit(FitReport report)
    {
        double? trialsPerExposure = hasExposure ? 1 : null;
        CountFit fit = CountChoice.Of(
            years,
            Families(),
            message.HasTrials ? message.Trials : trialsPerExposure,
            report
        );

        var groundUp = new Estimate(1 / recorded, 0);
        CountChoice.Report(fit, Exposure, groundUp, "", report);
        if (hasExposure)
        {
            report.Add("rate", CountChoice.Product(fit.Rate, groundUp));
        }

        report.SetSize((long)years.Sum(year => year.Count), years.Length);
        report.Redraw = draw => ModelOf(CountChoice.Drawn(fit, years, Families(), "", draw));
        if (fit.Family == "binomial" && fit.Shape.Error > 0)
        {
            report.Caveat(
                "The intervals take the fitted number of trials as given, so they are too narrow "
                    + "near that greatest count."
            );
        }

        Model model = report.Runnable(ModelOf(fit));
        report.BackTest(
            "the counts",
            [.. years.Select(year => Tested(year, fit.Law(year.Exposure), report))]
        );
        return model;
    }

    private Model ModelOf(CountFit fit)
    {
        var unit = new CollectiveUnit
        {
            Name = "claims",
            Frequency = CountChoice.MessageOf(fit, Exposure, 1 / recorded),
            Severity = message.Severity?.Clone(),
        };
        return new Model { Collective = new() { Units = { unit } } };
    }

    private FrequencyFamily[] Families()
    {
        if (message.Family != FrequencyFamily.Unspecified)
        {
            return [message.Family];
        }

        FrequencyFamily[] unbounded = [FrequencyFamily.Poisson, FrequencyFamily.NegativeBinomial];
        return hasExposure || recorded < 1 || message.Development.Count > 0
            ? unbounded
            : [.. unbounded, FrequencyFamily.Binomial];
    }

    private static BackTestYear Tested(
        YearCount year,
        Engine.Distributions.Frequency law,
        FitReport report
    ) =>
        FitReport.Year(
            year.Year,
            year.Count,
            law.Cumulants.Mean,
            report.Rank(
                new Engine.Models.Collective.CollectiveModel([
                    new(law, Engine.Distributions.Discrete.Constant(1)),
                ])
                    .Analytic
                    .Required,
                year.Count
            )
        );
}
