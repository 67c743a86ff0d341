using Microsoft.EntityFrameworkCore;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger.Auditing;

namespace ShockPlatform.Ledger;

/// <summary>Reads the record of runs.</summary>
internal static class RunLedger
{
    /// <summary>With what <see cref="RunRows.Summary"/> needs.</summary>
    public static IQueryable<RunRow> RunSummaries(this LedgerContext context) =>
        context
            .Runs.AsNoTracking()
            .Include(run => run.Outcome)
            .Include(run => run.Approval)
            .Include(run => run.Decision)
            .Include(run => run.Labels)
            .Include(run => run.Active);

    /// <summary>The run without its artifacts and steps, or null.</summary>
    public static Run? FindRun(this LedgerContext context, string id) =>
        context.RunSummaries().Where(run => run.Id == id).ToList() is [var row]
            ? RunRows.Summary(row)
            : null;

    /// <summary>Fills in the run's inputs and outputs.</summary>
    public static Run WithArtifacts(this LedgerContext context, Run run)
    {
        foreach (
            RunArtifactRow link in context
                .RunArtifacts.AsNoTracking()
                .Where(link => link.RunId == run.Id)
                .OrderBy(link => link.Position)
        )
        {
            (link.IsOutput ? run.Outputs : run.Inputs).Add(RunRows.Reference(link));
        }

        return run;
    }

    public static IEnumerable<StepRecord> StepsOf(this LedgerContext context, string runId) =>
        context
            .Steps.AsNoTracking()
            .Where(step => step.RunId == runId)
            .AsEnumerable()
            .OrderBy(step => (step.Kind, step.Index))
            .Select(RunRows.Record);

    /// <summary>
    /// Fills in the run's inputs, their authors, its outputs and its steps: all that its seals
    /// cover.
    /// </summary>
    public static Run WithLineage(this LedgerContext context, Run run)
    {
        context.WithArtifacts(run).Steps.AddRange(context.StepsOf(run.Id));
        run.Authors.AddRange(context.RecordedAuthors(run.Id));
        return run;
    }

    /// <summary>
    /// Enters in the audit log the runs of a store that had none. From then on they are as well
    /// protected as any.
    /// </summary>
    public static void AdoptUnaudited(LedgerContext context)
    {
        foreach (UnauditedRunRow row in context.UnauditedRuns.ToList())
        {
            foreach (
                Sealed record in AuditHash.All(context.WithLineage(context.FindRun(row.RunId)!))
            )
            {
                context.Audit("upgrade", "adopted", record, record.Part);
            }

            context.Remove(row);
        }
    }
}
