using System.CommandLine;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Reports;

namespace ShockPlatform.Cli.Commands;

internal sealed class ValidateCommand : Command
{
    public ValidateCommand(Terminal terminal)
        : base("validate", "Checks a job and its tables without running it. With --format json, prints it with every default filled in.")
    {
        var job = new JobOptions(this);
        var format = new FormatOption();
        Add(format);
        SetAction(parsed =>
        {
            JobFile file = job.Read(parsed);
            ResolvedJob resolved = file.Resolve(new Workers(Environment.ProcessorCount, terminal.Cancellation));
            if (format.IsJson(parsed))
            {
                terminal.Output.WriteLine(ResultJson.Of(resolved.Job));
            }
            else
            {
                double mean = resolved.Model.Cumulants.Mean;
                terminal.Page.Line($"{file.Artifact.Name} is valid: {Display.Count(resolved.Named.UnitNames.Count, "unit")}, expected loss {Display.Amount(mean, mean)}.");
            }

            terminal.Warn(resolved.Warnings);
        });
    }
}
