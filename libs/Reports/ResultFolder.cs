using System.Text;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;

namespace ShockPlatform.Reports;

/// <summary>The files of <c>--out</c>.</summary>
internal static class ResultFolder
{
    public static IReadOnlyList<string> FileNames { get; } = ["result.json", "contributions.csv", "groups.csv", "distribution.csv", "capital.csv", "scenarios.csv"];

    // How this product's files start, of those that not every run has.
    private static readonly string[] OwnHeaders = ["column,name,mean,valueAtRiskContribution@", "preset,column,name,allocated,", "scenario,figure,value,error,"];

    /// <summary>Every file is written whole before any takes its name, so a failure leaves an earlier run's files as they were.</summary>
    /// <param name="contributions">It may be read several times.</param>
    public static void Write(string directory, Result result, IEnumerable<ContributionBlock> contributions, LossDistribution distribution, Workers workers)
    {
        Action<Stream>?[] writers =
        [
            file => file.Write(Encoding.UTF8.GetBytes($"{ResultJson.Of(result)}\n")),
            file => ResultCsv.WriteContributions(contributions.Where(block => block.Column.Length == 0), file, workers),
            result.Groupings.Count == 0 ? null : file => ResultCsv.WriteContributions(contributions.Where(block => block.Column.Length > 0), file, workers),
            file => ResultCsv.WriteDistribution(distribution, file),
            result.Capital is null ? null : file => CapitalCsv.Write(result.Capital, contributions, file),
            result.Scenarios is null ? null : file => CapitalCsv.Write(result.Scenarios, file),
        ];
        Directory.CreateDirectory(directory);
        string[] drafts = [.. FileNames.Select(name => Path.Combine(directory, $".{name}.{Guid.NewGuid():N}.part"))];
        try
        {
            foreach ((string draft, Action<Stream>? write) in drafts.Zip(writers))
            {
                using FileStream? file = write is null ? null : File.Create(draft);
                write?.Invoke(file!);
            }

            foreach ((string draft, string name) in drafts.Zip(FileNames))
            {
                Replace(draft, Path.Combine(directory, name));
            }
        }
        finally
        {
            Array.ForEach(drafts, File.Delete);
        }
    }

    // With no draft, an earlier run's file would pass for this run's. Anything else of that name is left alone.
    private static void Replace(string draft, string path)
    {
        if (File.Exists(draft))
        {
            File.Move(draft, path, overwrite: true);
        }
        else if (File.Exists(path) && OwnHeaders.Any(header => File.ReadLines(path).FirstOrDefault("").StartsWith(header, StringComparison.Ordinal)))
        {
            File.Delete(path);
        }
    }
}
