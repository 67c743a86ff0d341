using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Settings;

namespace ShockPlatform.Pipeline.Variants;

/// <param name="Models">The unchanged one, then each scenario's.</param>
/// <param name="Budget">For each of them.</param>
internal sealed record ScenarioSet(IReadOnlyList<ILossModel> Models, TrialBudget? Budget)
{
    public int Steps { get; init; }
}

/// <summary>Turns each scenario into a stress, and builds its model.</summary>
internal static class ScenarioResolver
{
    public const string Base = "base";

    private const int MostScenarios = 50;
    private const double MostScenariosTimesUnits = 2e7;

    /// <summary>Null after a fault.</summary>
    public static ScenarioSet? Resolve(
        Job job,
        NamedModel named,
        ModelVariants variants,
        Field root,
        CancellationToken cancellation
    )
    {
        Field at = root["scenarios"];
        double most = Math.Min(
            MostScenarios,
            Math.Floor(MostScenariosTimesUnits / named.Model.UnitMeans.Length)
        );
        if (job.Simulation.HasTargetError)
        {
            return at.Refuse<ScenarioSet>(
                "need the same trials in each scenario. "
                    + "Give simulation.trials in place of a target error."
            );
        }

        if (job.Scenarios.Count > most)
        {
            return at.Refuse<ScenarioSet>(
                $"has {job.Scenarios.Count} entries, past the limit of "
                    + $"{most} for a model of this size."
            );
        }

        UniqueNames.Of(job.Scenarios.Select(scenario => scenario.Name), at);
        ILossModel[] models =
        [
            named.Model,
            .. job.Scenarios.Select(
                (scenario, i) =>
                    Build(scenario, named, variants, at[i], cancellation) ?? named.Model
            ),
        ];
        return new ScenarioSet(
            models,
            SimulationResolver.Budget(
                job,
                models.Max(model => model.DrawsPerTrial),
                root["simulation"]
            )
        );
    }

    private static ILossModel? Build(
        Scenario scenario,
        NamedModel named,
        ModelVariants variants,
        Field at,
        CancellationToken cancellation
    )
    {
        FaultMark since = at.Mark();
        if (scenario.Name == Base)
        {
            at["name"].Report("is kept for the unchanged model. Choose another.");
        }
        else if (scenario.Changes.Count == 0)
        {
            at["changes"].Report("is missing. Give one, as in {scale: severity, by: 1.2}.");
        }

        Change[] changes =
        [
            .. scenario.Changes.Select((change, i) => new Change(change, named, at["changes"][i])),
        ];
        if (since.HasFaults)
        {
            return null;
        }

        try
        {
            ILossModel model = variants.With(Change.StressOf(changes), cancellation);
            Array.ForEach(changes, change => change.CheckUsed());
            return model;
        }
        catch (BadInputException bad)
        {
            return at.Refuse<ILossModel>(
                $"leaves no valid model. {bad.Faults[0].Field}: {bad.Faults[0].Message}"
            );
        }
    }
}
