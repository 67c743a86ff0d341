using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Resolving;

internal static class AnalyticResolver
{
    private static readonly Bounds Tolerance = new(Limits.LeastTolerance, Limits.MostTolerance, "a relative error");

    /// <summary>The checks that need no model.</summary>
    public static void Check(AnalyticSettings settings, Field at)
    {
        settings.Algorithm = JobResolver.Known(settings.Algorithm, at["algorithm"]) == Algorithm.Unspecified ? Algorithm.Fft : settings.Algorithm;
        settings.Discretization = JobResolver.Known(settings.Discretization, at["discretization"]) == Discretization.Unspecified ? Discretization.MeanPreserving : settings.Discretization;
        settings.Tolerance = at["tolerance"].Checked(settings.HasTolerance ? settings.Tolerance : AnalyticOptions.DefaultTolerance, Tolerance);
        if (settings.HasStep)
        {
            at["step"].Checked(settings.Step, Bounds.Positive);
        }
        else if (RuleOf(settings) != RoundingRule.Stochastic)
        {
            at["discretization"].Report("needs analytic.step, the spacing that claims are moved to. Give one, or leave the discretization out.");
        }
    }

    public static AnalyticOptions Options(AnalyticSettings settings) => new(settings.Tolerance, settings.HasStep ? settings.Step : null) { Rule = RuleOf(settings) };

    /// <summary>Refuses settings that the model cannot honour, and a step that the job fixed if its grid would be past the limit.</summary>
    public static void CheckGrid(Job job, NamedModel named, Field root, Workers workers)
    {
        CheckOffered(job.Analytic, named, root["analytic"]);
        Field stepField = root["analytic"]["step"];
        bool needsGrid = job.Method != Method.Simulation || job.Model?.CreditRiskPlus is { InterpolatedPercentiles: true };
        if (named.GridField is not null && job.Analytic.HasStep && job.Analytic.Step != named.Model.Support.Spacing)
        {
            stepField.Report($"cannot differ from {named.GridField}, which is the grid's step. Leave it out.");
        }
        else if (needsGrid && (named.GridField is not null || job.Analytic.HasStep))
        {
            double step = job.Analytic.HasStep ? job.Analytic.Step : named.Model.Support.Spacing;
            double points = AnalyticEngine.PointsNeeded(named.Model, job.Levels[^1], step, workers);
            int most = named.Model.MostPoints;
            if (points > most)
            {
                double enough = step * Math.Pow(10, Math.Ceiling(Math.Log10(1.2 * points / most)));
                (root with { Path = named.GridField ?? stepField.Path }).Report($"{step} needs a grid of about {points:G2} points, past the limit of "
                    + $"{most:N0}. Use {enough:G6} or more, or leave it out to let the engine choose.");
            }
        }
    }

    private static RoundingRule RuleOf(AnalyticSettings settings) => settings.Discretization switch
    {
        Discretization.Rounding => RoundingRule.Nearest,
        Discretization.Upper => RoundingRule.Down,
        Discretization.Lower => RoundingRule.Up,
        _ => RoundingRule.Stochastic,
    };

    private static void CheckOffered(AnalyticSettings settings, NamedModel named, Field at)
    {
        if (settings.Algorithm == Algorithm.Recursion && (!named.Model.Recurses || named.WhyNotAnalytic is not null))
        {
            at["algorithm"].Report($"this model has no recursion. {named.WhyNotAnalytic ?? "CreditRisk+ has one, and so have collective without a countCopula and commonShock without firstLossOnly."} Use fft, or leave it out.");
        }

        if (RuleOf(settings) is not RoundingRule.Stochastic and var rule && named.Model.Discretised(settings.Step, rule) is null)
        {
            at["discretization"].Report("only applies to a collective model with an analytic total, no severityContagion and no countCopula. CreditRisk+ has lossUnit and rounding. Leave it out.");
        }
    }
}
