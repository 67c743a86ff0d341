using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>Reads the text of a job file.</summary>
internal static class JobText
{
    public const int MostBytes = 32 << 20;

    /// <summary>
    /// As much of the job as could be read, so that the resolver can add its faults to those found
    /// here.
    /// </summary>
    /// <exception cref="BadInputException">Nothing could be read.</exception>
    public static Job Read(Artifact file, JobSource source)
    {
        if (file.Bytes.Length > MostBytes)
        {
            source.Report(
                "",
                0,
                $"is larger than the limit of {MostBytes >> 20} MB for a job. "
                    + "Put a large portfolio in a table."
            );
        }
        else if (TextEncodings.Detect(file, null, "Save it as UTF-8.", source) is { } encoding)
        {
            using StreamReader text = TextEncodings.Open(file, encoding);
            if (YamlTree.Parse(text, source) is { } root)
            {
                var job = new Job();
                source.SetLine("", root.Line);
                MessageBinder.Bind(root, job, source.Root);
                return job;
            }
        }

        throw new BadInputException(source.Faults);
    }
}
