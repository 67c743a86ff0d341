using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Models;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Variants;

/// <summary>
/// Builds a job's model again with a change: through the same resolver, and from the tables already
/// read.
/// </summary>
/// <param name="scope">That in which the job's own model was resolved.</param>
internal sealed class ModelVariants(ModelScope scope)
{
    /// <summary>Whether the job may ask for one, so that its tables are worth keeping.</summary>
    public static bool AreWanted(Job job) =>
        job.Capital is not null
        || job.Scenarios.Count > 0
        || (job.Horizon != 1 && job.Queries.Values.Any(query => query.OccurrenceLoss is not null));

    /// <exception cref="BadInputException">The stressed model is not a valid one.</exception>
    public ILossModel With(Stress stress, CancellationToken cancellation) =>
        Build(scope with { Stress = stress }, cancellation);

    /// <summary>The model with the losses of all other units set to 0.</summary>
    public ILossModel Only(Func<int, bool> isKept, CancellationToken cancellation) =>
        With(new Stress { LossScale = unit => isKept(unit) ? 1 : 0 }, cancellation);

    public ILossModel OverOneYear() => Build(scope with { Horizon = 1 }, CancellationToken.None);

    public WhatIf For(Scenario scenario, Field at) => new(scenario, at, scope);

    /// <param name="model">
    /// A copy, since variants are built side by side, and a resolver writes its defaults into the
    /// message.
    /// </param>
    /// <exception cref="BadInputException">It is not a valid one.</exception>
    public static NamedModel Build(Model model, ModelScope changed)
    {
        var source = new JobSource("the changed model");
        NamedModel? named = ModelResolver.Resolve(
            model,
            changed with
            {
                At = changed.At with { Source = source },
            }
        );
        return named is null || source.HasFaults
            ? throw new BadInputException(source.Faults)
            : named;
    }

    private static ILossModel Build(ModelScope changed, CancellationToken cancellation) =>
        Build(
            changed.Job.Model.Clone(),
            changed with
            {
                Workers = new Workers(1, cancellation),
            }
        ).Model;
}
