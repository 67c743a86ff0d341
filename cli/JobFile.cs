using Google.Protobuf;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Catalog;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Running;

namespace ShockPlatform.Cli;

/// <summary>
/// The job that a command names: a file, or a saved job. This is the only code that opens a path
/// that a job names.
/// </summary>
internal sealed class JobFile
{
    public const string SavedPrefix = "job:";

    private readonly List<string> paths = [];
    private readonly JobInput input;
    private readonly JobSource source;

    /// <param name="input">With the flags' replacements, and no job yet.</param>
    /// <param name="source">With any faults in those flags.</param>
    public JobFile(string argument, JobInput input, JobSource source)
    {
        this.input = input;
        this.source = source;
        if (argument.StartsWith(SavedPrefix, StringComparison.Ordinal) && !File.Exists(argument))
        {
            input.Saved = argument[SavedPrefix.Length..];
        }
        else
        {
            input.File = UnsafeByteOperations.UnsafeWrap(
                UserFiles.Read(ArtifactRole.JobFile, argument).Bytes
            );
            input.FileName = argument;
            paths.Add(Path.GetFullPath(argument));
        }
    }

    /// <summary>The full path of every file read so far.</summary>
    public IReadOnlyCollection<string> Paths => paths;

    /// <summary>Checks the job in this process.</summary>
    public JobRun Resolve(StoredInputs stored, Workers workers)
    {
        var intake = new JobIntake(stored.Expand(input, out string savedJob), source);
        return JobRun.Of(intake, Open, workers, savedJob, stored.OpenRun);

        Artifact Open(Table table) =>
            input.HasSaved || table.DataSet.Length > 0
                ? stored.Open(table, intake)
                : Load(intake.PathOf(table));
    }

    /// <summary>Uploads the job's files, and has the API take the job.</summary>
    public T Send<T>(Session session, Func<JobInput, T> call)
    {
        JobIntake? intake = input.HasSaved ? null : new JobIntake(input, source);
        try
        {
            if (intake is not null)
            {
                Upload(intake, session);
            }

            return source.Faults.Count == 0
                ? call(input)
                : throw new BadInputException(source.Faults);
        }
        catch (Exception refusal)
            when (refusal
                    is IOException
                        or BadInputException
                        or Grpc.Core.RpcException
                        {
                            StatusCode: Grpc.Core.StatusCode.InvalidArgument
                        }
                && intake is { NeedsNoStore: true }
            )
        {
            // A server's answer has room for only some of the faults. The same resolver here lists
            // them all.
            intake.Resolve(
                table => Load(intake.PathOf(table)),
                new Workers(1, session.Cancellation)
            );
            throw;
        }
    }

    private void Upload(JobIntake intake, Session session)
    {
        intake.Include(table => Load(intake.PathOf(table)));
        foreach (string name in intake.Files)
        {
            Artifact file = Load(intake.PathOf(new Table { File = name }));
            session.Upload(file);
            input.Tables[name] = file.Digest;
        }
    }

    private Artifact Load(string path)
    {
        Artifact table = UserFiles.Load(ArtifactRole.Table, path);
        paths.Add(Path.GetFullPath(path));
        return table;
    }
}
