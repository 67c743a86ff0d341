using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>The one way from a job message to engine objects: it applies the defaults and collects every fault.</summary>
internal static class JobResolver
{
    private static readonly Bounds Horizon = new(1e-6, 1000, "a number of years");
    private static readonly Bounds Level = new(Limits.LeastLevel, Limits.MostLevel, "a level");
    private static readonly Bounds Tolerance = new(Limits.LeastTolerance, Limits.MostTolerance, "a relative error");

    // A result's contributions are one artifact, of 32 bytes for each unit and level and 16 for each mean.
    private const long MostContributionBytes = 1_500_000_000;

    /// <exception cref="BadInputException">With every fault, those that the source already holds included.</exception>
    public static ResolvedJob Resolve(Job written, JobSource source, TableOpener openTable, Workers workers)
    {
        Job job = written.Clone();
        Field root = source.Root;
        job.Horizon = root["horizon"].Checked(job.HasHorizon ? job.Horizon : 1, Horizon);
        ResolveLevels(job, root["levels"]);
        job.Method = Known(job.Method, root["method"]) is Method.Unspecified or Method.Auto ? Method.Analytic : job.Method;
        ResolveAnalytic(job.Analytic ??= new AnalyticSettings(), root["analytic"]);
        SimulationResolver.Check(job.Simulation ??= new SimulationSettings(), root["simulation"]);
        root["queries"].RefuseUnavailable(job.Queries.Count > 0);

        var context = new ModelContext(job.Horizon, openTable, workers.Cancellation);
        NamedModel? named = ResolveModel(job.Model, root["model"], context);
        TrialBudget? budget = null;
        if (named is not null && source.Faults.Count == 0)
        {
            CheckSize(job, named, root, workers);
            budget = job.Method == Method.Analytic ? null : SimulationResolver.Budget(job, named.Model, root["simulation"]);
        }

        if (named is null || source.Faults.Count > 0)
        {
            throw new BadInputException(source.Faults);
        }

        // Settings that play no part stay out of the record.
        job.Simulation = job.Method == Method.Analytic ? null : job.Simulation;
        job.Analytic = job.Method == Method.Simulation ? null : job.Analytic;
        return new ResolvedJob(job, named, context.Tables, budget, source.Warnings);
    }

    /// <summary>A message from a newer client can hold an enum value that this version has no name for.</summary>
    public static T Known<T>(T value, Field at)
        where T : struct, Enum
    {
        at.RefuseUnavailable(!Enum.IsDefined(value));
        return value;
    }

    private static NamedModel? ResolveModel(Model? model, Field at, ModelContext context)
    {
        switch (model?.KindCase)
        {
            case Model.KindOneofCase.Collective:
                return CollectiveResolver.Resolve(model.Collective, at["collective"], context);
            case Model.KindOneofCase.CreditRiskPlus:
                return CreditResolver.Resolve(model.CreditRiskPlus, at["creditRiskPlus"], context);
            case null or Model.KindOneofCase.None:
                at.Report("is missing. Give a model of the kind collective or creditRiskPlus.");
                return null;
            default:
                at[Model.Descriptor.Fields[(int)model.KindCase].JsonName].RefuseUnavailable();
                return null;
        }
    }

    private static void ResolveLevels(Job job, Field at)
    {
        var seen = new HashSet<double>();
        foreach ((int i, double level) in job.Levels.Index())
        {
            if (!double.IsNaN(at[i].Checked(level, Level)) && !seen.Add(level))
            {
                at[i].Report($"{level} is repeated. Give each level once.");
            }
        }

        if (job.Levels.Count > Limits.MostLevels)
        {
            at.Report($"has {job.Levels.Count} entries, past the limit of {Limits.MostLevels}.");
        }

        job.Levels.Clear();
        job.Levels.AddRange(seen.Count > 0 ? seen.Order() : [0.99, 0.995, 0.999]);
    }

    private static void ResolveAnalytic(AnalyticSettings settings, Field at)
    {
        at["algorithm"].RefuseUnavailable(Known(settings.Algorithm, at["algorithm"]) == Algorithm.Recursion);
        Known(settings.Discretization, at["discretization"]);
        settings.Algorithm = Algorithm.Fft;
        settings.Discretization = Discretization.MeanPreserving;
        settings.Tolerance = at["tolerance"].Checked(settings.HasTolerance ? settings.Tolerance : AnalyticOptions.DefaultTolerance, Tolerance);
        if (settings.HasStep)
        {
            at["step"].Checked(settings.Step, Bounds.Positive);
        }
    }

    private static void CheckSize(Job job, NamedModel named, Field root, Workers workers)
    {
        long rows = named.UnitNames.Count + named.Groupings.Sum(grouping => (long)grouping.Names.Count);
        if ((rows * (16 + (32L * job.Levels.Count))) + named.UnitNames.Bytes.Length > MostContributionBytes)
        {
            root["levels"].Report($"{job.Levels.Count} levels for {rows:N0} units and groups are past the limit of 1.5 GB of contributions. Ask for fewer levels.");
        }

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
