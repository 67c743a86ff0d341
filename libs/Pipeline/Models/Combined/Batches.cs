using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Engine.Models.Combined;
using ShockPlatform.Pipeline.Faults;
using CombinedMessage = ShockPlatform.Contracts.V1.CombinedModel;
using CombinedModel = ShockPlatform.Engine.Models.Combined.CombinedModel;

namespace ShockPlatform.Pipeline.Models.Combined;

/// <summary>
/// Chooses the batches within which a simulation reorders a combined model's parts.
/// </summary>
internal static class Batches
{
    private const long UsualTrials = 1_000_000;
    private const long UsualMostTrials = 100_000_000;

    // A run with a target error does not know its trials, and is planned as for so many.
    private const long TrialsForTarget = 4_000_000;

    // With this many times sqrt(trials / tail), the reordering's bias is about a quarter of the
    // standard error.
    private const double Margin = 2;

    // Queries draw a million trials whatever the job's number, so no default is shorter.
    private const int Shortest = 16 * TrialRange.BlockLength;
    private const int Longest = 4096 * TrialRange.BlockLength;

    // The replay of the worst trials holds every batch.
    private const long MostBytes = 2_000_000_000;

    private static readonly Bounds Allowed = new(
        TrialRange.BlockLength,
        Longest,
        "a number of trials"
    );

    /// <summary>Checks the length, or fills in its default.</summary>
    public static int Length(CombinedMessage model, Field at, Job job)
    {
        if (model.Copula is null)
        {
            if (model.HasBatchTrials)
            {
                at["batchTrials"]
                    .Report("only applies with a copula. Give one, or leave this out.");
            }

            return TrialRange.BlockLength;
        }

        model.BatchTrials = model.HasBatchTrials ? model.BatchTrials : Default(job);
        if (
            !double.IsNaN(at["batchTrials"].Checked(model.BatchTrials, Allowed))
            && model.BatchTrials % TrialRange.BlockLength != 0
        )
        {
            at["batchTrials"].Report($"must be a multiple of {TrialRange.BlockLength:N0}.");
        }

        return (int)model.BatchTrials;
    }

    /// <summary>
    /// Refuses more trials than the replay can hold, and makes that the default for a target error.
    /// </summary>
    public static void CheckMemory(CombinedModel model, Field at, Job job)
    {
        SimulationSettings settings = job.Simulation;
        long most = MostBytes / ReorderedBatch.BytesPerTrial(model.ReorderedParts);
        if (model.ReorderedParts == 0)
        {
            return;
        }

        if (settings is { HasTargetError: true, HasMaxTrials: false } && most < UsualMostTrials)
        {
            settings.MaxTrials = Math.Min(
                most,
                TrialBudget.Allowed(job.Levels[0], model.DrawsPerTrial)
            );
        }

        if (Math.Max(settings.Trials, settings.MaxTrials) > most)
        {
            at.Source.Root["simulation"][settings.HasTrials ? "trials" : "maxTrials"]
                .Report(
                    $"is past the limit of {most:N0} for {at.Path}, whose {model.ReorderedParts} "
                        + "reordered parts would take more than 2 GB. Use fewer trials."
                );
        }
    }

    // The trials divide nearly evenly into batches, since the last is drawn whole.
    private static long Default(Job job)
    {
        double trials = job.Simulation.StopCase switch
        {
            SimulationSettings.StopOneofCase.Trials => Math.Max(job.Simulation.Trials, 1),
            SimulationSettings.StopOneofCase.TargetError => TrialsForTarget,
            _ => UsualTrials,
        };
        double wanted = Margin * Math.Sqrt(trials / (1 - job.Levels[^1]));
        double length = trials / Math.Max(Math.Floor(trials / wanted), 1);
        return (long)
            Math.Clamp(
                Math.Ceiling(length / TrialRange.BlockLength) * TrialRange.BlockLength,
                Shortest,
                Longest
            );
    }
}
