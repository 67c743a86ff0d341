using System.CommandLine;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Sqlite;
using ShockPlatform.Reports;

namespace ShockPlatform.Cli.Commands;

internal sealed class RunsCommand : Command
{
    private const int DefaultLimit = 50;

    public RunsCommand(Terminal terminal)
        : base("runs", "Lists the stored runs, newest first.")
    {
        var limit = new CountOption("--limit", 1, 1_000_000, $"How many to list. Default {DefaultLimit}.");
        var format = new FormatOption();
        var store = new StoreOption();
        Add(limit);
        Add(format);
        Add(store);
        SetAction(parsed =>
        {
            string directory = store.Directory(parsed);
            int most = parsed.GetValue(limit) ?? DefaultLimit;
            IReadOnlyList<Run> runs = EmbeddedStore.Exists(directory) ? new RunLedger(EmbeddedStore.Open(directory)).List(most + 1) : [];
            if (format.IsJson(parsed))
            {
                terminal.Output.WriteLine(ResultJson.Of(new ListRunsResponse { Runs = { runs.Take(most) } }));
            }
            else
            {
                RunPages.WriteList([.. runs.Take(most)], terminal.Page);
            }

            terminal.Warn(runs.Count > most ? [$"Only the newest {most} runs are listed. Raise --limit for more."] : []);
        });
    }
}
