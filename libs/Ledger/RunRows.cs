using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;
using Enum = System.Enum;

namespace ShockPlatform.Ledger;

/// <summary>Between a run's messages and its rows.</summary>
internal static class RunRows
{
    /// <summary>
    /// The run without its artifacts and steps. The row must have its outcome, decisions,
    /// labels and activity loaded.
    /// </summary>
    public static Run Summary(RunRow row)
    {
        var run = new Run
        {
            Id = row.Id,
            Name = row.Name,
            State = row.Outcome?.State
                ?? (row.Active is null ? RunState.Unfinished : RunState.Running),
            Failure = row.Outcome?.Failure ?? "",
            RequestedBy = row.RequestedBy,
            CreateTime = Time(row.CreateTime),
            EndTime = row.Outcome is null ? null : Time(row.Outcome.EndTime),
            EngineVersion = row.EngineVersion,
            EngineCommit = row.EngineCommit,
            Method = row.Outcome?.Method ?? row.Method,
            PlannedMethod = row.Outcome?.Method is null
                ? Contracts.V1.Method.Unspecified
                : row.Method,
            Seed = ulong.Parse(row.Seed ?? "0", CultureInfo.InvariantCulture),
            ResultDigest = row.Outcome?.ResultDigest ?? "",
            TraceId = row.TraceId,
            AsOf = row.AsOf,
            SavedJob = row.SavedJob,
            Schedule = row.Schedule,
            ReplayOf = row.ReplayOf,
            Workspace = row.Workspace,
            Labels =
            {
                row
                    .Labels.OrderBy(label => label.Key, StringComparer.Ordinal)
                    .ToDictionary(label => label.Key, label => label.Value),
            },
            Decisions = { Decisions(row) },
        };
        run.ApprovalState = Standing.Of(run);
        run.Approval = Standing.ApprovalOf(run);
        return run;
    }

    public static ArtifactReference Reference(RunArtifactRow row) =>
        new()
        {
            Role = row.Role,
            Name = row.Name,
            Digest = row.Digest,
            Size = row.Size,
        };

    public static StepRecord Record(StepRow row) =>
        new()
        {
            Kind = row.Kind,
            Index = row.Index,
            Inputs = { References(row.Inputs) },
            Outputs = { References(row.Outputs) },
            StartTime = Time(row.StartTime),
            EndTime = Time(row.EndTime),
            Worker = row.Worker,
        };

    public static string Lines(IEnumerable<ArtifactReference> artifacts) =>
        string.Join(
            '\n',
            artifacts.Select(artifact => $"{artifact.Role} {artifact.Digest} {artifact.Size}")
        );

    private static IEnumerable<Decision> Decisions(RunRow row)
    {
        if (row.Approval is { } approval)
        {
            yield return new Decision
            {
                State = ApprovalState.Approved,
                DecidedBy = approval.ApprovedBy,
                Time = Time(approval.Time),
                Comment = approval.Comment,
            };
        }

        if (row.Decision is { } last)
        {
            yield return new Decision
            {
                State = last.State,
                DecidedBy = last.DecidedBy,
                Time = Time(last.Time),
                Comment = last.Comment,
                SuccessorId = last.SuccessorId,
            };
        }
    }

    private static IEnumerable<ArtifactReference> References(string lines) =>
        lines
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(' '))
            .Select(words => new ArtifactReference
            {
                Role = Enum.Parse<ArtifactRole>(words[0]),
                Digest = words[1],
                Size = long.Parse(words[2], CultureInfo.InvariantCulture),
            });

    // SQLite gives a time back without saying that it is UTC.
    public static Timestamp Time(DateTime utc) =>
        Timestamp.FromDateTime(DateTime.SpecifyKind(utc, DateTimeKind.Utc));
}
