using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Runs;
using ShockPlatform.Coordination.Scheduling;
using ShockPlatform.Hosting;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Jobs;

namespace ShockPlatform.Coordination.Catalog;

/// <summary>Tries a data set's next version on the saved jobs that would take it.</summary>
internal sealed class DataSetCheck(
    LedgerDatabase database,
    Submitter submitter,
    CancellationToken cancellation
)
{
    private const int MostWarningsOfJob = 5;

    /// <summary>Gives the jobs' warnings.</summary>
    /// <param name="force">Makes warnings of faults.</param>
    /// <exception cref="BadInputException">It would break a job that works today.</exception>
    public List<string> Check(CatalogRow candidate, bool force)
    {
        List<string> warnings = [];
        foreach (string job in Users(candidate.Name))
        {
            Trial trial = Try(job, new DataSetChoice(candidate.AsOf, candidate));
            if (
                trial.Refusal is { } bad
                && !force
                && Try(job, new DataSetChoice(candidate.AsOf)).Refusal is null
            )
            {
                var cause = new Fault(
                    "request",
                    0,
                    "digest",
                    $"the saved job {job} cannot take this table. Mend the table, or force the "
                        + "save if the job is to change too."
                );
                throw new BadInputException([cause, .. bad.Faults], bad.Count + 1);
            }

            warnings.AddRange(
                trial.Remarks.Take(MostWarningsOfJob).Select(remark => $"{job}: {remark}")
            );
        }

        return warnings;
    }

    // Each saved job's latest version, and any older one that a schedule holds on to.
    private IEnumerable<string> Users(string dataSet)
    {
        List<string> jobs = database.Read<List<string>>(ledger =>
            [
                .. ledger
                    .Catalog.Where(entry => entry.Kind == EntryKind.Job)
                    .Select(entry => entry.Name)
                    .Distinct()
                    .ToList()
                    .Concat(
                        ScheduleVersions
                            .Latest(ledger)
                            .Where(row => !row.Retired)
                            .Select(row => row.Job)
                            .ToList()
                    )
                    .Select(label => StoredInputs.Entry(ledger, EntryKind.Job, label).Label()),
            ]
        );
        return jobs.Distinct().Order(StringComparer.Ordinal).Where(job => Uses(job, dataSet));
    }

    private bool Uses(string job, string dataSet)
    {
        try
        {
            return new StoredInputs(database.Open).DataSetsOf(job).Contains(dataSet);
        }
        catch (BadInputException)
        {
            // This version cannot read the job, whatever its data.
            return false;
        }
    }

    private Trial Try(string job, DataSetChoice choice)
    {
        try
        {
            AcceptedJob accepted = submitter
                .Check(new JobInput { Saved = job }, cancellation, choice)
                .Resolved;
            return new Trial(null, [.. accepted.Warnings.Select(warning => warning.Text)]);
        }
        catch (BadInputException bad)
        {
            return new Trial(bad, [.. bad.Faults.Select(fault => $"would be refused: {fault}")]);
        }
        catch (RefusedException costly) when (costly.Code == StatusCode.ResourceExhausted)
        {
            return new Trial(
                new BadInputException(new Fault(job, 0, "", costly.Message)),
                [$"would be refused: {costly.Message}"]
            );
        }
    }

    private sealed record Trial(BadInputException? Refusal, IReadOnlyList<string> Remarks);
}
