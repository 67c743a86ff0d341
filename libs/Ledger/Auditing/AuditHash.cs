using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Ledger.Auditing;

/// <summary>A stored record, as the audit log vouches for it.</summary>
/// <param name="Subject">That of its entry.</param>
/// <param name="Part">Which of the subject's records it is, for messages.</param>
internal sealed record Sealed(string Subject, string Part, string Seal);

/// <summary>
/// The hashes of docs/audit.md. Stores hold them for ever, so their layout must never change.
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

    public static string Content(AuditEntry entry) =>
        Of(
            "audit entry",
            entry.Sequence,
            entry.Time,
            entry.Actor,
            entry.Action,
            entry.Subject,
            entry.Detail,
            entry.Seal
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
                    run.Method,
                    run.Seed,
                    run.AsOf,
                    run.SavedJob,
                    run.Schedule,
                    run.ReplayOf,
                    .. Named(run.Inputs),
                ]
            )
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
                ]
            )
        );

    public static Sealed Approval(string runId, Approval approval) =>
        new(
            runId,
            "approval",
            Of("approval", runId, approval.ApprovedBy, approval.Time, approval.Comment)
        );

    /// <summary>All that the log should hold of a run in this state.</summary>
    public static IEnumerable<Sealed> All(Run run)
    {
        yield return Start(run);
        if (run.EndTime is not null)
        {
            yield return End(run);
        }

        if (run.Approval is not null)
        {
            yield return Approval(run.Id, run.Approval);
        }
    }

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
