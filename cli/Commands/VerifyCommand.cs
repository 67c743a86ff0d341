using System.CommandLine;
using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Reports;

namespace ShockPlatform.Cli.Commands;

internal sealed class VerifyCommand : StoreCommand
{
    private readonly Argument<string> bundle;
    private readonly Option<string> checkpoint;
    private readonly Option<string> key;

    public VerifyCommand(Terminal terminal)
        : base(
            "verify",
            "Checks every artifact, record and link of a store or an "
                + "exported run, and names what is broken.",
            terminal
        )
    {
        bundle = Takes(
            "BUNDLE",
            "An exported run, to check in place of a store.",
            isOptional: true
        );
        checkpoint = Flag(
            "--checkpoint",
            "FILE",
            "Also checks that the audit log is the one that this checkpoint was signed for."
        );
        key = Flag(
            "--key",
            "FILE",
            "The PEM key, public or private, that the checkpoint must be signed with."
        );
        SetAction(Verify);
    }

    /// <exception cref="InvalidDataException">It is damaged, or no bundle.</exception>
    public static Bundle OpenBundle(string path)
    {
        try
        {
            return new Bundle(UserFiles.Read(ArtifactRole.Attachment, path).OpenRead());
        }
        catch (InvalidDataException failure)
        {
            throw new InvalidDataException(
                $"{path} is not a sound bundle. {failure.Message}",
                failure
            );
        }
    }

    private int Verify(ParseResult parsed)
    {
        Checkpoint? given = parsed.GetValue(checkpoint) is { } path ? ReadCheckpoint(path) : null;
        using ECDsa? trusted = parsed.GetValue(key) is { } keyPath
            ? CheckpointCommand.ReadKey(keyPath)
            : null;
        if (trusted is not null && given is null)
        {
            throw new BadInputException(
                new Fault("shock", 0, key.Name, "only applies with --checkpoint.")
            );
        }

        Verification report = Check(parsed, given);
        if (
            trusted is not null
            && !given!.PublicKey.Span.SequenceEqual(trusted.ExportSubjectPublicKeyInfo())
        )
        {
            report.Sound = false;
            report.Problems.Add("The checkpoint was signed with another key than the one given.");
        }

        Format.Print(report, AuditPages.Write, parsed, Terminal);
        if (!Format.IsJson(parsed) && report.Sound)
        {
            Terminal.Page.Line(
                given is null
                    ? "With no --checkpoint, this cannot show a rewrite of the whole log by "
                        + "whoever owns it, or the loss of its last entries."
                    : $"The checkpoint of entry {given.Sequence} holds. "
                        + "Its key's fingerprint is "
                        + $"{Checkpoints.Fingerprint(given.PublicKey.Span)}."
            );
        }

        return report.Sound ? 0 : ShockCommand.Failed;
    }

    private Verification Check(ParseResult parsed, Checkpoint? given)
    {
        if (parsed.GetValue(bundle) is { } path)
        {
            using Bundle exported = OpenBundle(path);
            return exported.Verify(given);
        }

        using Session session = Store.Open(parsed, Terminal.Cancellation);
        return session.Audit(
            (audit, options) => audit.VerifyAsync(new VerifyRequest { Checkpoint = given }, options)
        );
    }

    private static Checkpoint ReadCheckpoint(string path)
    {
        try
        {
            return Checkpoint.Parser.ParseJson(
                Encoding.UTF8.GetString(UserFiles.Read(ArtifactRole.Attachment, path).Bytes.Span)
            );
        }
        catch (Exception failure)
            when (failure is InvalidJsonException or InvalidProtocolBufferException)
        {
            throw new BadInputException(
                new Fault(path, 0, "--checkpoint", $"is not a checkpoint. {failure.Message}")
            );
        }
    }
}
