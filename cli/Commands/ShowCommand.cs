using System.CommandLine;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Sqlite;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Reports;

namespace ShockPlatform.Cli.Commands;

internal sealed class ShowCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string> id = new("RUN") { Description = "The run's id, or enough of its start to tell it from the others." };
    private readonly FormatOption format = new();
    private readonly Option<bool> lineage = new("--lineage") { Description = "Prints the run's whole record as JSON: inputs, resolved job and steps." };
    private readonly Option<string> inputs = new("--inputs") { HelpName = "DIR", Description = "Writes the job file and its tables there, byte for byte as they were received." };
    private readonly OutOption folder = new();
    private readonly StoreOption store = new();

    public ShowCommand(Terminal terminal)
        : base("show", "Prints a stored run's figures and where they came from.")
    {
        this.terminal = terminal;
        Add(id);
        foreach (Option option in (Option[])[format, lineage, inputs, folder, store])
        {
            Add(option);
        }

        SetAction(Show);
    }

    private void Show(ParseResult parsed)
    {
        string directory = store.Directory(parsed);
        RunLedger ledger = EmbeddedStore.Exists(directory)
            ? new RunLedger(EmbeddedStore.Open(directory))
            : throw new BadInputException(new Fault(directory, 0, "--store", $"has no {EmbeddedStore.FileName}, so it holds no runs."));
        Run run = Find(ledger, parsed.GetRequiredValue(id), directory);
        Artifact Fetch(ArtifactReference reference) => new(reference.Role, ledger.Artifacts.Get(reference.Digest), reference.Name);

        if (parsed.GetValue(inputs) is { } target)
        {
            InputFolder.Write(target, run.Inputs.Where(input => input.Role != ArtifactRole.ResolvedJob).Select(Fetch));
        }

        Result? result = run.State == RunState.Succeeded ? Fetch(run.Outputs[0]).Parse(Result.Parser) : null;
        result?.RunId = run.Id;
        if (result is not null && folder.Prepare(parsed, []) is { } output)
        {
            var outputs = new RunOutputs([.. run.Outputs.Select(Fetch)]);
            OutOption.Write(output, result, outputs, new Workers(Environment.ProcessorCount, terminal.Cancellation));
        }

        Print(run, result, parsed);
    }

    private void Print(Run run, Result? result, ParseResult parsed)
    {
        if (parsed.GetValue(lineage))
        {
            terminal.Output.WriteLine(ResultJson.Of(run));
        }
        else if (result is not null)
        {
            format.Print(result, parsed, terminal);
        }
        else if (!format.IsJson(parsed))
        {
            terminal.Page.Line($"Run     {run.Id}");
        }

        bool printsJson = parsed.GetValue(lineage) || format.IsJson(parsed);
        if (!printsJson)
        {
            RunPages.WriteLineage(run, terminal.Page);
        }

        if (result is null && (parsed.GetValue(folder) is not null || (format.IsJson(parsed) && !parsed.GetValue(lineage))))
        {
            throw new StoreException($"Run {run.Id} has no result: its state is {Display.Name(run.State)}. {run.Failure}");
        }
    }

    private static Run Find(RunLedger ledger, string prefix, string directory)
    {
        IReadOnlyList<Run> matches = ledger.List(2, prefix.ToLowerInvariant());
        string problem = matches.Count == 0 ? "no run has this id. 'shock runs' lists them." : "several runs' ids start this way. Give more of the id.";
        return (matches is [var only] ? ledger.Find(only.Id) : null) ?? throw new BadInputException(new Fault(directory, 0, Fault.Quote(prefix), problem));
    }
}
