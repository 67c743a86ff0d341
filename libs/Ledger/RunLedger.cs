using Microsoft.EntityFrameworkCore;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Ledger;

/// <summary>The record of runs. A run is written in two transactions, one when it starts and one when it ends.</summary>
internal sealed class RunLedger(Func<LedgerContext> open)
{
    public ArtifactStore Artifacts { get; } = new(open);

    /// <summary>Records that a run was asked for, with its inputs.</summary>
    /// <param name="bytesOf">Gives an input's bytes.</param>
    public void Begin(Run run, Func<ArtifactReference, ReadOnlyMemory<byte>> bytesOf)
        => Write(run.Inputs, bytesOf, [RunRows.Start(run), .. RunRows.Links(run.Id, run.Inputs, areOutputs: false)]);

    /// <summary>Records how a run ended, with its steps and outputs.</summary>
    public void End(Run run, Func<ArtifactReference, ReadOnlyMemory<byte>> bytesOf)
        => Write(run.Outputs, bytesOf, [RunRows.Outcome(run), .. RunRows.Links(run.Id, run.Outputs, areOutputs: true), .. run.Steps.Select(step => RunRows.Step(run.Id, step))]);

    /// <summary>The newest runs first, without their artifacts and steps.</summary>
    public IReadOnlyList<Run> List(int most, string idPrefix = "")
    {
        using LedgerContext context = open();
        return
        [
            .. context.Runs.AsNoTracking()
                .Include(run => run.Outcome)
                .Where(run => run.Id.StartsWith(idPrefix))
                .OrderByDescending(run => run.CreateTime)
                .ThenByDescending(run => run.Id)
                .Take(most)
                .AsEnumerable()
                .Select(RunRows.Summary),
        ];
    }

    /// <summary>The run with its whole lineage, or null.</summary>
    public Run? Find(string id)
    {
        using LedgerContext context = open();
        if (context.Runs.AsNoTracking().Include(run => run.Outcome).SingleOrDefault(run => run.Id == id) is not { } row)
        {
            return null;
        }

        Run run = RunRows.Summary(row);
        foreach (RunArtifactRow link in context.RunArtifacts.AsNoTracking().Where(link => link.RunId == id).OrderBy(link => link.Position))
        {
            (link.IsOutput ? run.Outputs : run.Inputs).Add(RunRows.Reference(link));
        }

        run.Steps.AddRange(context.Steps.AsNoTracking().Where(step => step.RunId == id).AsEnumerable().OrderBy(step => (step.Kind, step.Index)).Select(RunRows.Record));
        run.ResolvedJob = Job.Parser.ParseFrom(Artifacts.Get(run.Inputs.Single(input => input.Role == ArtifactRole.ResolvedJob).Digest));
        return run;
    }

    private void Write(IEnumerable<ArtifactReference> artifacts, Func<ArtifactReference, ReadOnlyMemory<byte>> bytesOf, object[] rows)
    {
        using LedgerContext context = open();
        using var transaction = context.Database.BeginTransaction();
        foreach (ArtifactReference artifact in artifacts)
        {
            ArtifactStore.Put(context, artifact.Digest, bytesOf(artifact), CancellationToken.None);
        }

        context.AddRange(rows);
        context.SaveChanges();
        transaction.Commit();
    }
}
