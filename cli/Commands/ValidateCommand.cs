using System.CommandLine;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Catalog;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Reports;

namespace ShockPlatform.Cli.Commands;

internal sealed class ValidateCommand : StoreCommand, INativeVerb
{
    private readonly JobOptions job;

    public ValidateCommand(Terminal terminal)
        : base(
            "validate",
            "Checks a job and its tables without running it, and estimates a run's cost. "
                + "With --format json, prints it with every default filled in.",
            terminal
        )
    {
        job = new JobOptions(this);
        Add(new MessagesOption());
        SetAction(parsed =>
        {
            JobFile file = job.Read(parsed);
            ValidateJobResponse valid = Store.Server(parsed) is null
                ? CheckHere(file, parsed)
                : CheckThere(file, parsed);
            Format.Print(
                valid.ResolvedJob,
                (_, page) =>
                {
                    page.Line($"{job.Name(parsed)} is valid: {Summary(valid)}.");
                    EstimatePage.Write(valid, page);
                    TablePages.Write(valid.Tables, page);
                },
                parsed,
                terminal
            );
            terminal.Messages.Write(Remarks.Of(valid.Warnings, valid.WarningDetails));
        });
    }

    public bool RunsNatively(ParseResult parsed) => Store.IsPlain(parsed);

    private ValidateJobResponse CheckHere(JobFile file, ParseResult parsed)
    {
        using var progress = new ProgressBar(Terminal);
        progress.Show("Reading the job");
        AcceptedJob resolved = file.Resolve(
            new StoredInputs(() => Store.Connect(parsed)),
            new Workers(Environment.ProcessorCount, Terminal.Cancellation)
        ).Resolved;
        return resolved.Validation();
    }

    private static string Summary(ValidateJobResponse valid)
    {
        if (valid.ResolvedJob.Calibration is not null)
        {
            return "its data can be read. Only a run shows whether they can be fitted";
        }

        string units = Display.Count(valid.UnitCount, "unit");
        return valid.HasExpectedLoss
            ? $"{units}, expected loss {Display.Given(valid.ExpectedLoss)}"
            : units;
    }

    private ValidateJobResponse CheckThere(JobFile file, ParseResult parsed)
    {
        using Session session = Store.Open(parsed, Terminal.Cancellation);
        return file.Send(session, input =>
            session.Runs(
                (runs, options) =>
                    runs.ValidateJobAsync(new ValidateJobRequest { Input = input }, options)
            )
        );
    }
}
