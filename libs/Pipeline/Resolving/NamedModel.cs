using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Allocation;
using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Models;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>The engine's units grouped by the values of one column.</summary>
internal sealed record NamedPartition(string Column, TextColumn Names, Partition Partition);

/// <summary>What an answer or an attachment may depend on, besides its model.</summary>
/// <param name="Warnings">Those added here go into the result.</param>
internal sealed record AnswerContext(AnalyticOptions Analytic, ulong Seed, Workers Workers, List<string> Warnings);

/// <summary>Computes one named figure. It runs inside a step, never in the resolver.</summary>
internal delegate Estimate Answer(AnswerContext context);

/// <summary>Checks a query against one model. Null if the model has no answer of its own to that kind of query, or after a fault.</summary>
internal delegate Answer? QueryBinder(Query query, Field at);

/// <summary>A file that a run stores, and that <c>--out</c> writes, besides the usual ones.</summary>
/// <param name="Name">A plain file name that the product chose, never a user's text.</param>
internal sealed record Attachment(string Name, Action<Stream, AnswerContext> Write);

/// <summary>A model with all that the engine does not need to know of it.</summary>
/// <param name="GridField">The path of the key that fixes the grid's step, when the model has its own.</param>
internal sealed record NamedModel(ILossModel Model, TextColumn UnitNames, IReadOnlyList<NamedPartition> Groupings, string? GridField = null)
{
    /// <summary>For a model whose engine units are finer than the job's, such as one for each unit and shock: how they add up to those.</summary>
    public Partition? Units { get; init; }

    /// <summary>A sentence, if only simulation can give this model's total.</summary>
    public string? WhyNotAnalytic { get; init; }

    public QueryBinder? Queries { get; init; }

    /// <summary>Figures that the result gives among its answers without being asked.</summary>
    public IReadOnlyDictionary<string, Answer> Facts { get; init; } = new Dictionary<string, Answer>();

    public IReadOnlyList<Attachment> Attachments { get; init; } = [];

    /// <summary>Those of the groupings, then that of the units if there is one.</summary>
    public IReadOnlyList<Partition> Partitions => [.. Groupings.Select(grouping => grouping.Partition), .. Units is null ? [] : (Partition[])[Units]];
}
