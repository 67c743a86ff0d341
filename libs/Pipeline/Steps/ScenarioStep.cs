using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Variants;
using static ShockPlatform.Pipeline.Artifacts.Figures;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>Adds the table of stress scenarios to a result.</summary>
internal static class ScenarioStep
{
    /// <summary>
    /// Every scenario has the job's seed, which is what makes the random numbers common.
    /// </summary>
    public static SimulationEngine Engine(ResolvedJob job, int scenario) =>
        new(SetOf(job).Models[scenario], job.Levels, job.Job.Simulation.Seed);

    /// <param name="samples">The unchanged model's, then each scenario's.</param>
    public static Result Compare(
        ResolvedJob job,
        Result result,
        TrialSample[] samples,
        IEnumerable<Artifact> solved
    )
    {
        Simulated[] all =
        [
            .. samples.Select(
                (sample, i) =>
                    new Simulated(
                        sample,
                        SampleMoments.Of(sample, SetOf(job).Models[i]).Mean,
                        Engine(job, i).Figures(sample)
                    )
            ),
        ];
        long trials = samples[0].Range.Count;
        result.Scenarios = new ScenarioComparison
        {
            Trials = trials,
            Seed = job.Job.Simulation.Seed,
            Scenarios =
            {
                all.Select(
                    (own, i) =>
                        Row(
                            i == 0 ? ScenarioResolver.Base : job.Job.Scenarios[i - 1].Name,
                            own,
                            i == 0 ? null : all[0]
                        )
                ),
            },
        };
        foreach (
            (ScenarioFigures row, ILossModel model) in result.Scenarios.Scenarios.Zip(
                SetOf(job).Models
            )
        )
        {
            row.ExactMean = ToFigure(model.Moments.MeanWithError);
        }

        Warn(job, trials, result);
        result.ResultDigest = ResultDigest.Extended(
            result.ResultDigest,
            "scenarios",
            result.Scenarios.Scenarios.SelectMany(All)
        );
        return result;
    }

    public static Artifact Solve(ResolvedJob job, int scenario, Workers workers) =>
        throw new InvalidOperationException("No scenario is solved in a step of its own.");

    private static void Warn(ResolvedJob job, long trials, Result result)
    {
        foreach (
            double level in job.Levels.Where(level =>
                !SimulationEngine.HasEnoughTail(trials, level)
            )
        )
        {
            string text =
                $"Too few of the scenarios' {trials:N0} trials lie beyond level "
                + $"{level}, so their figures there are unreliable.";
            result.Warn([new Warning(WarningCode.TooFewTrials, text) { Level = level }]);
        }

        if (SetOf(job).Models.Any(model => model.Moments.HasInfiniteVariance))
        {
            result.Warn(
                WarningCode.UnreliableError,
                "With an infinite variance, the standard errors of the scenarios' "
                    + "means and expected shortfalls are too small."
            );
        }
    }

    private static ScenarioSet SetOf(ResolvedJob job) =>
        job.Scenarios ?? throw new InvalidOperationException("The job has no scenarios.");

    private static IEnumerable<Figure?> All(ScenarioFigures row) =>
        [
            row.Mean,
            row.MeanChange,
            .. row.Levels.SelectMany(level =>
                (Figure?[])
                    [
                        level.ValueAtRisk,
                        level.ValueAtRiskChange,
                        level.ExpectedShortfall,
                        level.ExpectedShortfallChange,
                    ]
            ),
        ];

    private static ScenarioFigures Row(string name, Simulated own, Simulated? unchanged)
    {
        var pair = new PairedSamples((unchanged ?? own).Sample, own.Sample);
        return new ScenarioFigures
        {
            Name = name,
            Mean = ToFigure(own.Mean),
            MeanChange = Change(from => pair.MeanChange(from.Mean, own.Mean)),
            Levels =
            {
                own.Levels.Select(
                    (level, i) =>
                        new ScenarioLevel
                        {
                            Level = level.Level,
                            ValueAtRisk = ToFigure(level.ValueAtRisk),
                            ValueAtRiskChange = Change(from =>
                                pair.ValueAtRiskChange(from.Levels[i], level)
                            ),
                            ExpectedShortfall = ToFigure(level.ExpectedShortfall),
                            ExpectedShortfallChange = Change(from =>
                                pair.ShortfallChange(from.Levels[i], level)
                            ),
                        }
                ),
            },
        };

        Figure? Change(Func<Simulated, Estimate> from) =>
            unchanged is not null
            && from(unchanged) is var change
            && double.IsFinite(change.Value + change.Error)
                ? ToFigure(change)
                : null;
    }

    private sealed record Simulated(TrialSample Sample, Estimate Mean, LevelFigures[] Levels);
}
