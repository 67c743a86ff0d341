using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Uncertainty;
using Comparison = ShockPlatform.Engine.Calibration.Comparison;
using Law = ShockPlatform.Engine.Distributions.Severity;
using Severity = ShockPlatform.Contracts.V1.Severity;

namespace ShockPlatform.Pipeline.Fitting;

/// <summary>The severity that a calibration settles on for one sample.</summary>
/// <param name="Fit">Null for the empirical law.</param>
internal sealed record SizeChoice(ClaimSample Sample, Severity Message, Law Law, SizeFit? Fit)
{
    /// <summary>Different exact claims, without which no family is fitted.</summary>
    public const int LeastClaims = 5;

    public const int FewClaims = 30;

    // A family whose AIC is this near the best one's is as well supported.
    private const double NearAic = 2;

    // A family that needs more unseen claims than this for each seen one is only an imitation of a
    // power law.
    private const double MostUnseen = 1000;

    // Families whose criteria agree this far keep their order.
    private const int AicDecimals = 5;

    // With more claims for each recorded one, their number is mostly a guess.
    private const int MostGroundUp = 5;

    // Kolmogorov and Smirnov's, times the root of the count. A distance under the second does no
    // harm.
    private const double DistanceAtOnePercent = 1.63;
    private const double HarmlessDistance = 0.01;

    /// <summary>All claims for each recorded one.</summary>
    public Estimate GroundUp =>
        Fit?.Maximum!.Of(p => Sample.GroundUpCount(Fit.Family.Law(p)) / Sample.Count)
        ?? Sample.PerRecorded();

    /// <summary>
    /// All claims for each one that passes the least threshold. An empirical law has none below it.
    /// </summary>
    public Estimate PerClaimAboveLeastFloor =>
        Fit?.Maximum!.Of(p => 1 / Sample.ChanceOfLeastFloor(Fit.Family.Law(p)))
        ?? new Estimate(1, 0);

    /// <summary>The chance that a claim passes a threshold.</summary>
    public double ChanceOfPassing(double threshold) =>
        Fit is null ? Sample.ChanceOfPassing(threshold) : Law.Survival(threshold);

    /// <summary>The law of the recorded claims.</summary>
    public Severity Recorded => Above(Message, Law, Sample.Floor);

    public static string NameOf(SeverityFamily family) =>
        JsonNamingPolicy.CamelCase.ConvertName(family.ToString());

    /// <summary>A family's message with these parameters.</summary>
    public static Severity MessageOf(
        string family,
        IEnumerable<KeyValuePair<string, Estimate>> parameters
    )
    {
        var severity = new Severity();
        FieldDescriptor field = Severity
            .Descriptor.Fields.InFieldNumberOrder()
            .Single(candidate => candidate.JsonName == family);
        IMessage law = field.MessageType.Parser.ParseFrom(ByteString.Empty);
        foreach ((string name, Estimate estimate) in parameters)
        {
            law.Descriptor.Fields[name].Accessor.SetValue(law, estimate.Value);
        }

        field.Accessor.SetValue(severity, law);
        return severity;
    }

    /// <summary>A severity given that the claim is above a threshold.</summary>
    public static Severity Above(Severity message, Law law, double threshold) =>
        law.Survival(Math.BitDecrement(threshold)) >= 1 || threshold == 0
            ? message
            : new()
            {
                Spliced = new()
                {
                    Body = new() { Constant = new() { Value = 0 } },
                    Tail = message,
                    Threshold = threshold,
                    TailProbability = 1,
                },
            };

    /// <summary>
    /// Fits one family, or with none named all of them, and reports the parameters under a prefix.
    /// </summary>
    public static SizeChoice Of(
        ClaimSample sample,
        SeverityFamily family,
        string subject,
        string prefix,
        FitReport report
    )
    {
        if (family == SeverityFamily.Empirical)
        {
            WarnOfCensoring(sample, subject, report);
            report.Caveat(
                $"No draw of the empirical law of {subject} has a claim above the largest seen, "
                    + "so the intervals are too narrow where single claims drive a figure. Fit a "
                    + "family or a tail."
            );
            return Empirical(sample, report);
        }

        SizeFit best = Rank(sample, family, subject, report);
        var choice = new SizeChoice(
            sample,
            MessageOf(best.Family.Name, best.Estimates),
            best.Law,
            best
        );
        foreach ((string name, Estimate estimate) in best.Estimates)
        {
            report.Add(FitReport.Under(prefix, name), estimate);
        }

        report.Fit.Plots.Add(
            new SeverityPlots
            {
                Subject = subject,
                Quantiles = { sample.Quantiles(best.Law).Select(PointOf) },
                MeanExcess = { sample.MeanExcess(best.Law).Select(PointOf) },
            }
        );
        report.Warnings.AddRange(
            choice
                .Doubts()
                .Select(doubt =>
                    doubt with
                    {
                        Text = $"The {best.Family.Name} fit of {subject}: {doubt.Text}.",
                    }
                )
        );
        return choice;
    }

    /// <summary>The same law under a draw of its parameters, which go under a prefix.</summary>
    public SizeChoice Drawn(string prefix, ParameterDraw draw) =>
        Fit is null
            ? Refitted(Sample.Resampled(ref draw.Stream), prefix, draw)
            : With(
                new SizeDraws(Fit, Sample, draw.Cancellation).Next(ref draw.Stream),
                prefix,
                draw
            );

    /// <summary>The same for claims that the caller has resampled.</summary>
    public SizeChoice Refitted(ClaimSample resampled, string prefix, ParameterDraw draw)
    {
        if (Fit is not null)
        {
            return With(
                new SizeDraws(Fit, Sample, draw.Cancellation).Refit(resampled)?.Values,
                prefix,
                draw
            );
        }

        SizeChoice empirical = Empirical(resampled, draw.Scratch);
        draw.Add(prefix, "empiricalMean", empirical.Law.Cumulants.Mean);
        return empirical;
    }

    /// <summary>The Kaplan-Meier law.</summary>
    public static SizeChoice Empirical(ClaimSample sample, FitReport report)
    {
        if (double.IsInfinity(sample.PerRecorded().Value))
        {
            throw report.Refusal(
                "the claims with the lowest thresholds all lie below the other "
                    + "thresholds, so nothing tells how many claims those hide. "
                    + "Fit a family, or set a threshold that enough claims share."
            );
        }

        Atom[] atoms = [.. sample.Empirical];
        var discrete = new DiscreteSeverity
        {
            Values = { atoms.Select(atom => atom.Value) },
            Probabilities = { atoms.Select(atom => atom.Mass) },
        };
        return new SizeChoice(
            sample,
            new Severity { Discrete = discrete },
            new Discrete(discrete.Values, discrete.Probabilities),
            null
        );
    }

    private static void WarnOfCensoring(ClaimSample sample, string subject, FitReport report)
    {
        if (sample.Unresolved > 0)
        {
            report.Warn(
                WarningCode.DoubtfulFit,
                $"The empirical law of {subject} ends at {sample.Largest:G6}, because the "
                    + $"largest claims are censored. The {100 * sample.Unresolved:G2}% of claims "
                    + "beyond are put there, so the figures are lower bounds, whatever errors "
                    + "they state. Fit a family, or a generalizedPareto tail above a threshold."
            );
        }
    }

    private static PlotPoint PointOf(Comparison point) =>
        new()
        {
            At = point.At,
            Observed = point.Observed,
            Fitted = point.Fitted,
        };

    private static SizeFit Rank(
        ClaimSample sample,
        SeverityFamily family,
        string subject,
        FitReport report
    )
    {
        if (sample.DistinctExact < LeastClaims)
        {
            throw report.Refusal(
                $"there is too little data for {subject}: {sample.DistinctExact} different "
                    + $"uncensored claims, where a fit needs {LeastClaims}."
            );
        }

        SizeFamily[] families =
        [
            .. new SizeFamilies(sample)
                .All()
                .Where(candidate =>
                    family == SeverityFamily.Unspecified || candidate.Name == NameOf(family)
                ),
        ];
        if (families.Length == 0)
        {
            throw report.Refusal(
                $"a beta law needs claims below 1, but {subject} has one of {sample.Largest}."
            );
        }

        SizeFit[] fits =
        [
            .. report
                .Workers.InOrder(families.Length, i =>
                    SizeFit.Of(families[i], sample, report.Workers.Cancellation)
                )
                .OrderBy(fit => Math.Round(fit.Aic, AicDecimals)),
        ];
        SizeFit best = fits.Where(fit => fit.Maximum is not null)
            .OrderBy(fit => !IsPlausible(fit, sample) || fit.Maximum!.Remark is not null)
            .FirstOrDefault()
            ?? throw report.Refusal(
                $"the fit of {subject} does not converge. "
                    + "Try another family, or leave the family out to rank them all."
            );
        report.Fit.Candidates.AddRange(
            fits.Select(fit => Candidate(fit, sample, subject, isChosen: fit == best))
        );
        NoteRivals(best, fits, subject, report);
        return best;
    }

    // An equal AIC is that of the same law under another name.
    private static void NoteRivals(SizeFit best, SizeFit[] fits, string subject, FitReport report)
    {
        string[] rivals =
        [
            .. fits.Where(fit => fit != best && fit.Aic < best.Aic + NearAic)
                .Where(fit => Math.Round(fit.Aic, AicDecimals) != Math.Round(best.Aic, AicDecimals))
                .Select(fit => fit.Family.Name),
        ];
        if (rivals.Length > 0)
        {
            report.Caveat(
                $"The intervals take the {best.Family.Name} family of {subject} as given, but the "
                    + $"claims suit {string.Join(" and ", rivals)} about as well. Name each as "
                    + "the family to see what that changes."
            );
        }
    }

    private static bool IsPlausible(SizeFit fit, ClaimSample sample) =>
        sample.GroundUpCount(fit.Law) <= MostUnseen * sample.Count;

    private static FitCandidate Candidate(
        SizeFit fit,
        ClaimSample sample,
        string subject,
        bool isChosen
    )
    {
        var candidate = new FitCandidate
        {
            Subject = subject,
            Family = fit.Family.Name,
            Chosen = isChosen,
        };
        if (fit.Maximum is not { } maximum)
        {
            candidate.Remark = "it does not converge";
            return candidate;
        }

        candidate.LogLikelihood = maximum.LogLikelihood;
        candidate.Aic = fit.Aic;
        candidate.KolmogorovSmirnov = sample.KolmogorovSmirnov(fit.Law);
        candidate.AndersonDarling = sample.AndersonDarling(fit.Law);
        candidate.Parameters.Add(
            fit.Estimates.ToDictionary(entry => entry.Key, entry => FitReport.FigureOf(entry.Value))
        );
        candidate.Remark = maximum.Remark
            ?? (IsPlausible(fit, sample) ? "" : "it puts nearly all claims below the threshold");
        return candidate;
    }

    private SizeChoice With(double[]? values, string prefix, ParameterDraw draw)
    {
        if (values is null)
        {
            throw draw.Scratch.Refusal(
                $"the refit of the {Fit!.Family.Name} law does not converge."
            );
        }

        SizeFit drawn = Fit! with
        {
            Maximum = Fit.Maximum! with { Values = values, Covariance = null },
        };
        foreach ((Parameter parameter, double value) in drawn.Family.Parameters.Zip(values))
        {
            draw.Add(prefix, parameter.Name, value);
        }

        return new SizeChoice(
            Sample,
            MessageOf(drawn.Family.Name, drawn.Estimates),
            drawn.Law,
            drawn
        );
    }

    private IEnumerable<Warning> Doubts()
    {
        if (Fit!.Maximum!.Remark is { } remark)
        {
            yield return new(WarningCode.FitOnBoundary, remark);
        }

        if (Sample.Count < FewClaims)
        {
            yield return new(
                WarningCode.LittleData,
                $"it rests on only {Sample.Count} claims, so it is rough, "
                    + "and so are its standard errors"
            );
        }

        if (Message.GeneralizedPareto is { Shape: < -0.5 })
        {
            yield return new(
                WarningCode.UnreliableError,
                "with a shape below -0.5 the standard errors do not hold"
            );
        }

        if (double.IsInfinity(Law.Cumulants.Mean) && !Sample.HasCeiling)
        {
            yield return new(
                WarningCode.InfiniteMean,
                "its mean is infinite, and so is the expected shortfall of a "
                    + "model that does not limit the claims"
            );
        }

        if (Sample.Means(Law) is { IsFarApart: true } means)
        {
            yield return new(
                WarningCode.DoubtfulFit,
                $"its mean over the recorded range is {means.Fitted:G4}, but the "
                    + $"claims' is {means.Observed.Value:G4}"
            );
        }

        if (GroundUp.Value > MostGroundUp)
        {
            yield return new(
                WarningCode.DoubtfulFit,
                $"it puts {100 - (100 / GroundUp.Value):F1}% of all claims below the "
                    + "threshold, where there are no data, so the number of claims is an "
                    + "extrapolation"
            );
        }

        // The 1% point for a law given in advance, which is lenient to a fitted one.
        if (
            Sample.KolmogorovSmirnov(Law) is var distance
            && distance > Math.Max(DistanceAtOnePercent / Math.Sqrt(Sample.Count), HarmlessDistance)
        )
        {
            yield return new(
                WarningCode.DoubtfulFit,
                $"it does not suit the claims, with a Kolmogorov-Smirnov distance of {distance:G3}"
            );
        }
    }
}
