using System.IO.Compression;
using System.Text;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Running;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Support.Sandbox;

namespace ShockPlatform.Tests.Cli;

/// <summary>The verbs of docs/audit.md, on the embedded store.</summary>
public sealed class AuditorTests : IDisposable
{
    private const string Job =
        "levels: [0.99]\nmodel: {creditRiskPlus: {lossUnit: 10, portfolio: {dataSet: loans}}}";

    private readonly Sandbox sandbox = new();
    private readonly string id;

    public AuditorTests()
    {
        SaveLoans("a,100,0.1\nb,250,0.2");
        Assert.StartsWith(
            "Saved as capital@1",
            Succeed("jobs", "save", "capital", sandbox.Write("job.yaml", Job))
        );
        id = Parse<Result>(
            InStore("run", "job:capital", "--as-of", "2026-09-30", "--format", "json")
        ).RunId;
    }

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Lists_fit_a_page_and_the_report_says_who_wrote_each_input()
    {
        string[] lists = [Succeed("runs"), Succeed("audit"), Succeed("data", "list")];
        Assert.All(lists.SelectMany(list => list.Split('\n')), line =>
            Assert.InRange(line.Length, 0, 100)
        );
        Assert.Matches($@"\n  {id[..8]} .* succeeded .* 2026-09-30 ", lists[0]);

        Succeed("run", "job:capital", "--out", sandbox.PathOf("run"));
        Succeed("show", id, "--out", sandbox.PathOf("shown"));
        Assert.All(["run", "shown"], folder =>
            Assert.Matches(
                $"(?s)Who wrote the inputs.*>loans@1<.*saved<.*>{Environment.UserName}<",
                File.ReadAllText(sandbox.PathOf($"{folder}/report.html"))
            )
        );
    }

    [Fact]
    public void Nothing_is_overwritten_and_diff_shows_what_changed()
    {
        SaveLoans("a,100,0.1\nb,250,0.3\nc,40,0.01");
        string later = Parse<Result>(InStore("run", "job:capital@1", "--format", "json")).RunId;
        Succeed("data", "get", "loans@1", sandbox.PathOf("old.csv"));
        Assert.EndsWith("b,250,0.2", File.ReadAllText(sandbox.PathOf("old.csv")));
        Assert.Equal(2, InStore("data", "get", "loans", sandbox.PathOf("old.csv")).Code);
        Assert.Contains("loans@2", Succeed("data", "list"));

        RunDifference difference = Parse<RunDifference>(
            InStore("diff", id, later, "--format", "json")
        );
        Assert.Contains(
            new InputChange
            {
                What = "model.creditRiskPlus.portfolio.version",
                Before = "1",
                After = "2",
            },
            difference.Inputs
        );
        Assert.Contains(
            new InputChange
            {
                What = "a row of loans@2",
                Before = "b,250,0.2",
                After = "b,250,0.3",
            },
            difference.Inputs
        );
        Assert.Equal(
            ("total.mean", 60, 85.4),
            difference
                .Figures.Select(change =>
                    (change.Figure, Math.Round(change.Before, 9), Math.Round(change.After, 9))
                )
                .First()
        );
        Assert.Contains(difference.Figures, change =>
            change is { Figure: "units[c].mean", HasBefore: false }
        );
        Assert.Matches(
            @"(?s)Portfolio: version +1 +2\n.*\n  Mean +60 +85.4 +25.4 +42.3% +no\n.*ES 99% .*b: contribution to ES 99% ",
            Succeed("diff", id, later)
        );
        Assert.Contains("bit for bit", Succeed("replay", id));
    }

    [Fact]
    public void Unknown_names_are_bad_input_with_advice()
    {
        Assert.Equal(
            new Outcome(2, "", "error: There is no saved job 'capitol'. Did you mean 'capital'?\n"),
            InStore("run", "job:capitol")
        );
        Assert.Contains(
            "job.yaml:2: model.creditRiskPlus.portfolio.dataSet: The "
                + "data set loans has versions 1 to 1.",
            InStore(
                "run",
                sandbox.Write("job.yaml", Job.Replace("loans", "loans, version: 4"))
            ).Error
        );
        Assert.Equal(2, Shock("run", sandbox.Write("job.yaml", Job), "--no-store").Code);
        Assert.Equal(2, InStore("run", "job:capital", "--as-of", "30.9.2026").Code);
        Assert.Contains("someone else must approve", InStore("approve", id).Error);
    }

    [Fact]
    public void Schedules_are_managed_from_the_command_line()
    {
        Assert.Contains(
            "catch up",
            Succeed(
                "schedules",
                "save",
                "quarterly",
                "--job",
                "capital",
                "--cron",
                "@quarterEnd",
                "--zone",
                "America/New_York"
            )
        );
        Assert.All(
            Parse<ListFiringsResponse>(
                InStore("schedules", "next", "quarterly", "--limit", "5", "--format", "json")
            ).Firings,
            firing => Assert.Matches("-(03-31|06-30|09-30|12-31)$", firing.AsOf)
        );
        Assert.Contains("paused", Succeed("schedules", "pause", "quarterly"));
        Succeed("schedules", "resume", "quarterly");
        Assert.Equal(
            3,
            Parse<ListSchedulesResponse>(InStore("schedules", "list", "--format", "json"))
                .Schedules.Single()
                .Version
        );
    }

    [Fact]
    public void A_bundle_verifies_and_replays_with_no_store()
    {
        Succeed("data", "save", "unrelated", sandbox.Write("other.csv", "x"));
        Succeed(
            "checkpoint",
            "--key",
            sandbox.PathOf("key.pem"),
            "--out",
            sandbox.PathOf("checkpoint.json")
        );
        string bundle = Export();
        Directory.Delete(sandbox.Store, recursive: true);

        Assert.Contains(
            "The checkpoint of entry",
            Shock(
                "verify",
                bundle,
                "--checkpoint",
                sandbox.PathOf("checkpoint.json"),
                "--key",
                sandbox.PathOf("key.pem")
            ).Output
        );
        Assert.True(Parse<RunDifference>(Shock("replay", bundle, "--format", "json")).SameFigures);
        Assert.DoesNotContain(
            "unrelated",
            Encoding.UTF8.GetString(Rewrite(bundle, "manifest.json", bytes => bytes))
        );
    }

    [Fact]
    public void A_checkpoint_of_another_key_is_not_trusted()
    {
        Succeed("checkpoint", "--key", sandbox.PathOf("mine.pem"));
        Succeed(
            "checkpoint",
            "--key",
            sandbox.PathOf("theirs.pem"),
            "--out",
            sandbox.PathOf("checkpoint.json")
        );
        Outcome outcome = InStore(
            "verify",
            "--checkpoint",
            sandbox.PathOf("checkpoint.json"),
            "--key",
            sandbox.PathOf("mine.pem")
        );
        Assert.Equal(1, outcome.Code);
        Assert.Contains("another key", outcome.Output);
    }

    [Fact]
    public void A_changed_bundle_is_found()
    {
        string table = Parse<Run>(InStore("show", id, "--lineage")).Inputs[2].Digest;
        string bundle = Export();
        Rewrite(bundle, $"artifacts/{table}", bytes => [.. bytes[..^1], (byte)'1']);
        Rewrite(bundle, "manifest.json", bytes =>
            Encoding.UTF8.GetBytes(
                Encoding.UTF8.GetString(bytes).Replace("2026-09-30", "2026-12-31")
            )
        );
        Outcome outcome = Shock("verify", bundle);
        Assert.Equal(1, outcome.Code);
        Assert.Contains("its input loans@1 is missing or has been changed", outcome.Output);
        Assert.Contains("its request is not in the audit log", outcome.Output);
        Assert.Equal(1, Shock("replay", bundle).Code);
        Assert.Equal(1, Shock("verify", sandbox.Write("not.zip", "words")).Code);
    }

    // The stored result is made to look like one from an engine whose shortfall was a little
    // higher.
    [Theory]
    [InlineData(0.5, 0.1, Agreement.Different, "beyond their errors", 1)]
    [InlineData(0.5, 0.6, Agreement.WithinErrors, "not bit for bit", 0)]
    public void A_replay_of_another_engines_result_gives_the_size_of_each_difference(
        double higher,
        double error,
        Agreement agreement,
        string words,
        int lenientCode
    )
    {
        string bundle = Export();
        ArtifactReference stored = Parse<Run>(InStore("show", id, "--lineage")).Outputs[0];
        Result result = Result.Parser.ParseFrom(
            Rewrite(bundle, $"artifacts/{stored.Digest}", bytes => bytes)
        );
        result.Total.Levels[0].ExpectedShortfall.Value += higher;
        result.Total.Levels[0].ExpectedShortfall.Error = error;

        // A figure that only today's engine gives is no difference.
        result.Total.Skewness = null;
        var other = Artifact.Of(ArtifactRole.Result, result);
        Rewrite(bundle, $"artifacts/{other.Digest}", _ => other.Bytes.ToArray());
        Rewrite(bundle, "manifest.json", bytes =>
            Encoding.UTF8.GetBytes(
                Encoding
                    .UTF8.GetString(bytes)
                    .Replace(stored.Digest, other.Digest)
                    .Replace($"\"{EngineBuild.Version}\"", "\"0.0.1\"")
            )
        );

        Outcome outcome = Shock("replay", bundle, "--format", "json");
        RunDifference difference = RunDifference.Parser.ParseJson(outcome.Output);
        Assert.Equal(
            (1, "engine", agreement),
            (outcome.Code, Assert.Single(difference.Inputs).What, difference.Agreement)
        );
        Check.Close(
            -higher,
            Assert.Single(difference.Figures).After - difference.Figures[0].Before,
            1e-9
        );

        Outcome lenient = Shock("replay", bundle, "--within-errors");
        Assert.Equal(lenientCode, lenient.Code);
        Assert.Contains(words, lenient.Output);
    }

    private static byte[] Rewrite(string bundle, string name, Func<byte[], byte[]> change)
    {
        using ZipArchive zip = ZipFile.Open(bundle, ZipArchiveMode.Update);
        using Stream entry = (zip.GetEntry(name) ?? zip.CreateEntry(name)).Open();
        var bytes = new byte[entry.Length];
        entry.ReadExactly(bytes);
        entry.SetLength(0);
        entry.Write(change(bytes));
        return bytes;
    }

    private string Export() => Succeed("export", id, "--out", sandbox.Root).Trim();

    private void SaveLoans(string rows) =>
        Succeed("data", "save", "loans", sandbox.Write("loans.csv", $"name,exposure,pd\n{rows}"));

    private Outcome InStore(params string[] arguments) =>
        Shock([.. arguments, "--store", sandbox.Store]);

    private string Succeed(params string[] arguments)
    {
        Outcome outcome = InStore(arguments);
        Assert.True(outcome.Code == 0, outcome.Error + outcome.Output);
        return outcome.Output;
    }
}
