using System.CommandLine;
using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using ShockPlatform.Cli.Commands;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Reports;

namespace ShockPlatform.Cli;

/// <summary>The command line as a whole: its verbs, and the exit code for each way of ending.</summary>
internal static class ShockCommand
{
    private const int Failed = 1;
    private const int BadInput = 2;

    public static int Run(string[] arguments, Terminal terminal)
    {
        var root = new Command("shock", "How much a portfolio can lose when losses come together, and who carries that risk.")
        {
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
            new RunCommand(terminal),
            new ValidateCommand(terminal),
            new RunsCommand(terminal),
            new ShowCommand(terminal),
        };
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0 && parsed.Action is System.CommandLine.Invocation.ParseErrorAction && arguments.Length > 0)
        {
            return Refuse(parsed, terminal);
        }

        try
        {
            int code = parsed.Invoke(new InvocationConfiguration { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false });
            return parsed.Errors.Count > 0 && code != 0 ? BadInput : code;
        }
        catch (BadInputException bad)
        {
            return Refuse(bad, terminal);
        }
        catch (Exception failure)
        {
            terminal.Error.WriteLine($"error: {Display.Text(Explain(failure))}");
            return Failed;
        }
    }

    public static string Explain(Exception failure) => failure switch
    {
        OperationCanceledException => "Cancelled.",
        StoreException or IOException or UnauthorizedAccessException => failure.Message,
        DbException or DbUpdateException => $"The store failed: {failure.GetBaseException().Message}",
        OutOfMemoryException => "There is not enough memory for this job.",
        _ => $"{failure.Message} ({failure.GetType().Name})",
    };

    private static int Refuse(ParseResult parsed, Terminal terminal)
    {
        Command verb = parsed.CommandResult.Command;
        string[] words = [.. verb.Options.Select(option => option.Name), .. verb.Subcommands.Select(command => command.Name)];
        foreach (string message in parsed.Errors.Select(error => error.Message))
        {
            terminal.Error.WriteLine($"error: {Display.Text(message)}");
        }

        string? meant = parsed.UnmatchedTokens.Select(token => Spelling.Nearest(token, words)).FirstOrDefault(word => word is not null);
        terminal.Error.WriteLine(meant is null ? $"See 'shock {(verb.Parents.Any() ? $"{verb.Name} " : "")}--help'." : $"Did you mean '{meant}'?");
        return BadInput;
    }

    private static int Refuse(BadInputException bad, Terminal terminal)
    {
        foreach (Fault fault in bad.Faults)
        {
            terminal.Error.WriteLine(Display.Text(fault.ToString()));
        }

        if (bad.Count > 1)
        {
            terminal.Error.WriteLine($"{bad.Count:N0} faults{(bad.Count > bad.Faults.Count ? $", of which the first {bad.Faults.Count:N0} are listed" : "")}.");
        }

        return BadInput;
    }
}
