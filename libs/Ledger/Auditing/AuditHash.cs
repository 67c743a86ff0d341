using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Ledger.Auditing;

/// <summary>A stored record, as the audit log vouches for it.</summary>
/// <param name="Subject">That of its entry.</param>
/// <param name="Part">Which of the subject's records it is, for messages.</param>
internal sealed record Sealed(string Subject, string Part, string Seal, string Workspace);

/// <summary>
/// The hashes of docs/audit.md. Stores hold them for ever, so their layout must never change. A new
/// part extends a hash only where it is present, after a word that names it.
/// </summary>
internal static class AuditHash
{
    public static string Genesis { get; } = new('0', 64);

    /// <summary>
    /// Each value is a netstring, and the first says what is being hashed, so that no two things
    /// share a text.
    /// </summary>
    public static string Of(string kind, params IEnumerable<object> values)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (string text in values.Prepend($"shock.v1 {kind}").Select(Text))
        {
            hash.AppendData(Encoding.UTF8.GetBytes($"{Encoding.UTF8.GetByteCount(text)}:{text},"));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    public static object[] IfGiven(string word, string value) =>
        value.Length == 0 ? [] : [word, value];

    public static object[] IfGiven(string word, long value) => value == 0 ? [] : [word, value];

    public static string Content(AuditEntry entry) =>
        Of(
            "audit entry",
            [
                entry.Sequence,
                entry.Time,
                entry.Actor,
                entry.Action,
                entry.Subject,
                entry.Detail,
                entry.Seal,
                .. Workspaces.Hashed(entry.Workspace),
            ]
        );

    /// <summary>
    /// The chain takes only the content's hash, so an export can prove its entries without showing
    /// anyone else's.
    /// </summary>
    public static string Link(string previous, string content) =>
        Of("audit link", previous, content);

    public static Sealed Start(Run run) =>
        new(
            run.Id,
            "request",
            Of(
                "run start",
                [
                    run.Id,
                    run.Name,
                    run.RequestedBy,
                    run.CreateTime,
                    run.EngineVersion,
                    run.EngineCommit,
                    HasChangedMethod(run) ? run.PlannedMethod : run.Method,
                    run.Seed,
                    run.AsOf,
                    run.SavedJob,
                    run.Schedule,
                    run.ReplayOf,
                    .. Named(run.Inputs),
                    .. Workspaces.Hashed(run.Workspace),
                    .. run.Authors.SelectMany(Author),
                    .. run
                        .Labels.OrderBy(label => label.Key, StringComparer.Ordinal)
                        .SelectMany(Label),
                ]
            ),
            run.Workspace
        );

    public static Sealed End(Run run) =>
        new(
            run.Id,
            "outcome",
            Of(
                "run end",
                [
                    run.Id,
                    run.State,
                    run.EndTime,
                    run.Failure,
                    run.ResultDigest,
                    .. Named(run.Outputs),
                    .. run.Steps.OrderBy(step => (step.Kind, step.Index)).Select(Step),
                    .. IfGiven("method", HasChangedMethod(run) ? $"{run.Method}" : ""),
                ]
            ),
            run.Workspace
        );

    public static Sealed Decision(Run run, Decision decision) =>
        decision.State == ApprovalState.Approved
            ? Approval(run, decision.DecidedBy, decision.Time, decision.Comment)
            : new(
                run.Id,
                "decision",
                Of(
                    "decision",
                    run.Id,
                    decision.State,
                    decision.DecidedBy,
                    decision.Time,
                    decision.Comment,
                    decision.SuccessorId
                ),
                run.Workspace
            );

    /// <summary>All that the log should hold of a run in this state.</summary>
    public static IEnumerable<Sealed> All(Run run)
    {
        yield return Start(run);
        if (run.EndTime is not null)
        {
            yield return End(run);
        }

        foreach (Decision decision in run.Decisions)
        {
            yield return Decision(run, decision);
        }

        // A bundle of format version 1 lists no decisions.
        if (run is { Decisions.Count: 0, Approval: { } approval })
        {
            yield return Approval(run, approval.ApprovedBy, approval.Time, approval.Comment);
        }
    }

    private static bool HasChangedMethod(Run run) =>
        run.PlannedMethod != Contracts.V1.Method.Unspecified;

    private static Sealed Approval(Run run, string approver, Timestamp time, string comment) =>
        new(run.Id, "approval", Of("approval", run.Id, approver, time, comment), run.Workspace);

    private static object[] Author(InputAuthor author) =>
        ["author", author.Input, author.Name, author.Act];

    private static object[] Label(KeyValuePair<string, string> label) =>
        ["label", label.Key, label.Value];

    private static string Step(StepRecord step) =>
        Of(
            "step",
            [
                step.Kind,
                step.Index,
                step.StartTime,
                step.EndTime,
                step.Worker,
                .. Unnamed(step.Inputs),
                .. Unnamed(step.Outputs),
            ]
        );

    private static IEnumerable<object> Named(IReadOnlyCollection<ArtifactReference> artifacts) =>
        [.. Unnamed(artifacts), .. artifacts.Select(artifact => artifact.Name)];

    private static IEnumerable<object> Unnamed(IReadOnlyCollection<ArtifactReference> artifacts) =>
        [
            artifacts.Count,
            .. artifacts.SelectMany(artifact =>
                (object[])[artifact.Role, artifact.Digest, artifact.Size]
            ),
        ];

    // Whole milliseconds, which both databases keep.
    private static string Text(object value) =>
        value switch
        {
            Timestamp time => Text(time.ToDateTime()),
            DateTime time => time.ToString(
                "yyyy-MM-dd'T'HH:mm:ss.fff'Z'",
                CultureInfo.InvariantCulture
            ),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
}
