using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Analytic;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Resolving;

internal static class AnalyticResolver
{
    private static readonly Bounds Tolerance = new(Limits.LeastTolerance, Limits.MostTolerance, "a relative error");

    /// <summary>The checks that need no model.</summary>
    public static void Check(AnalyticSettings settings, Field at)
    {
        at["algorithm"].RefuseUnavailable(JobResolver.Known(settings.Algorithm, at["algorithm"]) == Algorithm.Recursion);
        JobResolver.Known(settings.Discretization, at["discretization"]);
        settings.Algorithm = Algorithm.Fft;
        settings.Discretization = Discretization.MeanPreserving;
        settings.Tolerance = at["tolerance"].Checked(settings.HasTolerance ? settings.Tolerance : AnalyticOptions.DefaultTolerance, Tolerance);
        if (settings.HasStep)
        {
            at["step"].Checked(settings.Step, Bounds.Positive);
        }
    }

    public static AnalyticOptions Options(AnalyticSettings settings) => new(settings.Tolerance, settings.HasStep ? settings.Step : null);

    /// <summary>Refuses a step that the job fixed, if its grid would be past the limit.</summary>
    public static void CheckGrid(Job job, NamedModel named, Field root, Workers workers)
    {
        Field stepField = root["analytic"]["step"];
        if (named.GridField is not null && job.Analytic.HasStep && job.Analytic.Step != named.Model.Support.Spacing)
        {
            stepField.Report($"cannot differ from {named.GridField}, which is the grid's step. Leave it out.");
        }
        else if (job.Method != Method.Simulation && (named.GridField is not null || job.Analytic.HasStep))
        {
            double step = job.Analytic.HasStep ? job.Analytic.Step : named.Model.Support.Spacing;
            double points = AnalyticEngine.PointsNeeded(named.Model, job.Levels[^1], step, workers);
            if (points > Limits.MostGridPoints)
            {
                double enough = step * Math.Pow(10, Math.Ceiling(Math.Log10(1.2 * points / Limits.MostGridPoints)));
                (root with { Path = named.GridField ?? stepField.Path }).Report($"{step} needs a grid of about {points:G2} points, past the limit of "
                    + $"{Limits.MostGridPoints:N0}. Use {enough:G6} or more, or leave it out to let the engine choose.");
            }
        }
    }
}
