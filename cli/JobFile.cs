using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Cli;

/// <summary>A job on disk. This is the only code that opens a path that a job names.</summary>
internal sealed class JobFile
{
    private const long MostTableBytes = 2_000_000_000;

    private readonly List<string> paths = [];

    private JobFile(string path)
    {
        Source = new JobSource(path);
        try
        {
            Artifact = Load(ArtifactRole.JobFile, path);
        }
        catch (IOException failure)
        {
            throw new BadInputException(new Fault(path, 0, "", failure.Message));
        }

        Job = JobText.Read(Artifact, Source);
    }

    public Artifact Artifact { get; }

    public JobSource Source { get; }

    /// <summary>As written.</summary>
    public Job Job { get; }

    /// <summary>The full path of every file read so far.</summary>
    public IReadOnlyCollection<string> Paths => paths;

    /// <exception cref="BadInputException">The file cannot be read at all.</exception>
    public static JobFile Read(string path) => new(path);

    public ResolvedJob Resolve(Workers workers)
        => JobResolver.Resolve(Job, Source, table => Load(ArtifactRole.Table, Path.Combine(Path.GetDirectoryName(Artifact.Name) ?? "", table.File)), workers);

    private Artifact Load(ArtifactRole role, string path)
    {
        try
        {
            var file = new FileInfo(path);
            if (!file.Exists)
            {
                string[] beside = file.Directory is { Exists: true } folder ? [.. folder.EnumerateFiles().Take(1000).Select(other => other.Name)] : [];
                string advice = Spelling.Nearest(file.Name, beside) is { } nearest ? $" Did you mean {Fault.Quote(nearest)}?" : "";
                throw new IOException(Directory.Exists(path) ? $"{path} is a folder, not a file." : $"there is no file {path}.{advice}");
            }

            paths.Add(file.FullName);
            return file.Length <= MostTableBytes
                ? new Artifact(role, File.ReadAllBytes(path), path)
                : throw new IOException($"{path} is larger than the limit of 2 GB.");
        }
        catch (Exception failure) when (failure is UnauthorizedAccessException or ArgumentException)
        {
            throw new IOException($"{Fault.Quote(path)} cannot be read: {failure.Message}", failure);
        }
    }
}
