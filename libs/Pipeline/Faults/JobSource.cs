using ShockPlatform.Engine.Core;

namespace ShockPlatform.Pipeline.Faults;

/// <summary>Where each field of a job came from, and what was found wrong with it.</summary>
internal sealed class JobSource(string file)
{
    private const int MostNotes = 20;

    private readonly Dictionary<string, int> lines = [];
    private readonly Dictionary<string, string> flags = [];
    private readonly HashSet<string> unread = [];

    public FaultList Faults { get; } = new();

    public bool HasFaults => Faults.Count > 0;

    public List<Warning> Warnings { get; } = [];

    /// <summary>
    /// What a reader assumed. Unlike warnings they go into the resolved job, whose reading assumes
    /// nothing.
    /// </summary>
    public List<string> Notes { get; } = [];

    public Field Root => new(this, "");

    public void Warn(WarningCode code, string text) => Warnings.Add(new Warning(code, text));

    public void Note(string note)
    {
        if (Notes.Count < MostNotes && !Notes.Contains(note))
        {
            Notes.Add(note);
        }
    }

    /// <summary>
    /// Writes the notes into a job that has none yet, and gives all that its user should hear.
    /// </summary>
    public Warning[] Annotate(Contracts.V1.Job job)
    {
        job.Notes.AddRange(job.Notes.Count == 0 ? Notes : []);
        return [.. job.Notes.Select(note => new Warning(WarningCode.Assumed, note)), .. Warnings];
    }

    public void SetLine(string path, int line) => lines[path] = line;

    /// <summary>Notes that a flag of the command line replaced the field.</summary>
    public void SetFlag(string path, string flag) => flags[path] = flag;

    /// <summary>
    /// Notes that the field could not be read, so that it is not reported again as missing.
    /// </summary>
    public void SetUnread(string path) => unread.Add(path);

    public Fault FaultAt(string path, string message) => new(file, LineOf(path), path, message);

    public void Report(string path, int line, string message) =>
        Faults.Add(new Fault(file, line, path, message));

    public void Report(string path, string message)
    {
        if (flags.TryGetValue(path, out string? flag))
        {
            Faults.Add(new Fault(file, 0, flag, message));
        }
        else if (!Ancestry(path).Any(unread.Contains))
        {
            Report(path, LineOf(path), message);
        }
    }

    /// <summary>
    /// The field's own line, or for a missing field that of the nearest one around it.
    /// </summary>
    public int LineOf(string path) =>
        Ancestry(path)
            .Select(ancestor => lines.GetValueOrDefault(ancestor))
            .FirstOrDefault(line => line > 0);

    private static IEnumerable<string> Ancestry(string path)
    {
        for (; path.Length > 0; path = path[..Math.Max(path.AsSpan().LastIndexOfAny('.', '['), 0)])
        {
            yield return path;
        }

        yield return "";
    }
}
