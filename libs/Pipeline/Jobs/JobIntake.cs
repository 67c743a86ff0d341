using System.Collections;
using System.Text;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Jobs;

/// <summary>
/// A job as it was handed in, read the same way by the command line and by every service.
/// </summary>
internal sealed class JobIntake
{
    private readonly JobInput input;

    /// <param name="input">A saved job must have been replaced by what was saved.</param>
    /// <param name="source">
    /// Faults that the caller has already found, to be reported with the rest.
    /// </param>
    /// <exception cref="BadInputException">Nothing of the job can be read.</exception>
    public JobIntake(JobInput input, JobSource? source = null)
    {
        this.input = input;
        string name = input.FileName.Length > 0 ? input.FileName : "job";
        Source = source ?? new JobSource(name);
        Received = input.SourceCase switch
        {
            JobInput.SourceOneofCase.Job => new Artifact(
                ArtifactRole.JobMessage,
                Artifact.Of(ArtifactRole.JobMessage, input.Job).Bytes,
                name
            ),
            JobInput.SourceOneofCase.Text => new Artifact(
                ArtifactRole.JobFile,
                Encoding.UTF8.GetBytes(input.Text),
                name
            ),
            JobInput.SourceOneofCase.File => new Artifact(
                ArtifactRole.JobFile,
                input.File.Memory,
                name
            ),
            _ => throw new BadInputException(
                new Fault(name, 0, "input", "has no job. Give one of job, text, file and saved.")
            ),
        };
        Job = Read(Received, Source);
        if (
            input.Job is not null
            && Job.Parser.WithDiscardUnknownFields(discardUnknownFields: true)
                .ParseFrom(Received.Bytes.Span)
                .CalculateSize() != Received.Bytes.Length
        )
        {
            Source.Report(
                "",
                0,
                "has fields that this version does not know. "
                    + "Use the protos of the server's version."
            );
        }

        Override();
    }

    public Artifact Received { get; }

    public JobSource Source { get; }

    /// <summary>As written, with the caller's replacements.</summary>
    public Job Job { get; }

    /// <summary>Every table that the job names, at any depth.</summary>
    public IEnumerable<Table> Tables => TablesIn(Job);

    /// <summary>A job as it was received: a message, or the text of a file.</summary>
    public static Job Read(Artifact received, JobSource source) =>
        received.Role == ArtifactRole.JobMessage
            ? received.Parse(Job.Parser)
            : JobText.Read(received, source);

    /// <summary>
    /// A table's path as the job's reader would write it. It is only a name here.
    /// </summary>
    public string PathOf(Table table) =>
        Path.Combine(Path.GetDirectoryName(Received.Name) ?? "", table.File);

    /// <summary>The digest that the caller gave for a table's file, if any.</summary>
    public string? DigestOf(Table table)
    {
        // A browser knows no folders, so a file's bare name will do where it can mean only one of
        // the job's paths.
        string name = Path.GetFileName(table.File);
        return input.Tables.GetValueOrDefault(table.File)
            ?? (table.Digest.Length > 0 ? table.Digest.ToLowerInvariant() : null)
            ?? (
                Tables.All(other =>
                    other.File == table.File || Path.GetFileName(other.File) != name
                )
                    ? input.Tables.GetValueOrDefault(name)
                    : null
            );
    }

    public AcceptedJob Resolve(TableOpener openTable, Workers workers) =>
        JobResolver.Accept(Job, Source, openTable, workers);

    /// <summary>
    /// Resolves a stored resolved job again, from the inputs of its run or of one of its steps.
    /// </summary>
    public static AcceptedJob Reload(
        IReadOnlyList<ArtifactReference> inputs,
        Func<ArtifactReference, Artifact> fetch,
        Workers workers
    )
    {
        Job job = fetch(inputs.First(input => input.Role == ArtifactRole.ResolvedJob))
            .Parse(Job.Parser);
        return JobResolver.Accept(job, new JobSource("the resolved job"), Open, workers);

        Artifact Open(Table table) =>
            fetch(
                inputs.FirstOrDefault(input =>
                    input.Role == ArtifactRole.Table && input.Digest == table.Digest
                ) ?? throw new IOException("is not among the run's inputs.")
            );
    }

    public static IEnumerable<Table> TablesIn(IMessage message)
    {
        if (message is Table table)
        {
            return [table];
        }

        return message
            .Descriptor.Fields.InFieldNumberOrder()
            .Where(field => field.FieldType == FieldType.Message)
            .Select(field => field.Accessor.GetValue(message))
            .SelectMany(value =>
                value switch
                {
                    IDictionary map => map.Values.OfType<IMessage>(),
                    IList list => list.OfType<IMessage>(),
                    _ => value is IMessage one ? [one] : [],
                }
            )
            .SelectMany(TablesIn);
    }

    private void Override()
    {
        if (input.Method != Method.Unspecified)
        {
            Job.Method = input.Method;
            Source.SetFlag("method", "--method");
        }

        if (input.HasTrials)
        {
            (Job.Simulation ??= new()).Trials = input.Trials;
            Job.Simulation.ClearMaxTrials();
            Source.SetFlag("simulation.trials", "--trials");
        }

        if (input.HasSeed)
        {
            (Job.Simulation ??= new()).Seed = input.Seed;
        }
    }
}
