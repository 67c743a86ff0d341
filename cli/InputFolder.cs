using ShockPlatform.Pipeline.Artifacts;

namespace ShockPlatform.Cli;

/// <summary>Writes a run's inputs back out.</summary>
internal static class InputFolder
{
    // Enough digits to tell two files of one name apart.
    private const int DigestPrefix = 12;

    /// <summary>
    /// Each gets the last part of its name, so none lands outside the folder, and none replaces a
    /// file with other bytes.
    /// </summary>
    public static void Write(string directory, IEnumerable<Artifact> inputs)
    {
        Directory.CreateDirectory(directory);
        foreach (Artifact input in inputs)
        {
            string name = Path.GetFileName(input.Name.Replace('\\', '/'));
            string path = Path.Combine(directory, name is "" or "." or ".." ? input.Digest : name);
            if (
                File.Exists(path)
                && !File.ReadAllBytes(path).AsSpan().SequenceEqual(input.Bytes.Span)
            )
            {
                path = Path.Combine(directory, $"{input.Digest[..DigestPrefix]}-{name}");
            }

            File.WriteAllBytes(path, input.Bytes.Span);
        }
    }
}
