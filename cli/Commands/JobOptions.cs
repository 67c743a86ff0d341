using System.CommandLine;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Cli.Commands;

/// <summary>The job file, and the flags that replace its settings. The flags are read just as the keys are.</summary>
internal sealed class JobOptions
{
    private readonly Argument<string> path = new("JOB") { Description = "The job, in YAML or JSON." };
    private readonly Option<string> method = new("--method") { HelpName = "auto|analytic|simulation|both", Description = "Replaces the job's method." };
    private readonly Option<string> trials = new("--trials") { HelpName = "N", Description = "Replaces the job's trials or target error." };
    private readonly Option<string> seed = new("--seed") { HelpName = "N", Description = "Replaces the job's seed." };

    public JobOptions(Command command)
    {
        command.Add(path);
        command.Add(method);
        command.Add(trials);
        command.Add(seed);
    }

    public JobFile Read(ParseResult parsed)
    {
        var file = JobFile.Read(parsed.GetRequiredValue(path));
        Job job = file.Job;
        if (Flag(parsed, method, Job.Descriptor.Fields[Job.MethodFieldNumber], file.Source.Root) is Method chosen)
        {
            job.Method = chosen;
        }

        Field simulation = file.Source.Root["simulation"];
        if (Flag(parsed, trials, SimulationSettings.Descriptor.Fields[SimulationSettings.TrialsFieldNumber], simulation) is long count)
        {
            (job.Simulation ??= new()).Trials = count;
            job.Simulation.ClearMaxTrials();
        }

        if (Flag(parsed, seed, SimulationSettings.Descriptor.Fields[SimulationSettings.SeedFieldNumber], simulation) is ulong number)
        {
            (job.Simulation ??= new()).Seed = number;
        }

        return file;
    }

    /// <summary>What the user should hear about flags that had no effect.</summary>
    public IEnumerable<string> Unused(ParseResult parsed, Method resolved) => ((Option<string>[])[trials, seed])
        .Where(option => resolved == Method.Analytic && parsed.GetValue(option) is not null)
        .Select(option => $"{option.Name} has no effect on an analytic run. Add --method simulation or --method both.");

    private static object? Flag(ParseResult parsed, Option<string> option, Google.Protobuf.Reflection.FieldDescriptor field, Field parent)
    {
        if (parsed.GetValue(option) is not { } text)
        {
            return null;
        }

        parent.Source.SetFlag(parent[field.JsonName].Path, option.Name);
        return ScalarBinder.Read(new YamlScalar(0, text, IsPlain: false), field, parent with { Path = option.Name });
    }
}
