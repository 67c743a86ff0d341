using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>What an answer or an attachment may depend on, besides its model.</summary>
internal sealed class AnswerContext(AnalyticOptions analytic, ulong seed, Workers workers)
{
    public double Tolerance => analytic.Tolerance;

    public ulong Seed => seed;

    public Workers Workers => workers;

    public CancellationToken Cancellation => workers.Cancellation;

    /// <summary>
    /// In the step that gives the total: every contribution of the units, then of each grouping.
    /// </summary>
    public IReadOnlyList<Shares> Shares { get; init; } = [];

    /// <summary>The simulated job, once it has taken over from the total's grids.</summary>
    public Job? InPlaceOfGrids { get; init; }

    /// <summary>They go into the result.</summary>
    public List<Warning> Warnings { get; } = [];

    public void Warn(WarningCode code, string text) => Warnings.Add(new Warning(code, text));

    public void WarnOfSimulation(Field query, long trials) =>
        Warn(
            WarningCode.Simulated,
            $"{query.Path} is estimated from {trials:N0} trials, and its error is a standard error."
        );
}

/// <summary>Computes one named figure. It runs inside a step, never in the resolver.</summary>
internal delegate Estimate Answer(AnswerContext context);

/// <summary>
/// Checks a query against one model. Null after a fault, or where the model has no formula of its
/// own for it.
/// </summary>
internal delegate Answer? QueryBinder(Query query, Field at);

/// <summary>
/// A file that a run stores, and that <c>--out</c> writes, besides the usual ones.
/// </summary>
/// <param name="Name">A plain file name that the product chose, never a user's text.</param>
internal sealed record Attachment(string Name, Action<Stream, AnswerContext> Write);

/// <summary>
/// A part of the result that only some models have. It runs inside the step that gives the total.
/// </summary>
/// <param name="Name">Under which its figures extend the digest.</param>
/// <param name="Write">
/// Takes a result with its total and units, and gives the figures that it added.
/// </param>
internal sealed record Addition(
    string Name,
    Func<Result, AnswerContext, IEnumerable<Figure?>> Write
);
