using Microsoft.EntityFrameworkCore;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Ledger;

/// <summary>The schema, which every provider shares. Each provider's project holds its migrations.</summary>
internal sealed class LedgerContext(DbContextOptions<LedgerContext> options) : DbContext(options)
{
    public DbSet<ArtifactRow> Artifacts => Set<ArtifactRow>();

    public DbSet<ChunkRow> Chunks => Set<ChunkRow>();

    public DbSet<RunRow> Runs => Set<RunRow>();

    public DbSet<OutcomeRow> Outcomes => Set<OutcomeRow>();

    public DbSet<RunArtifactRow> RunArtifacts => Set<RunArtifactRow>();

    public DbSet<StepRow> Steps => Set<StepRow>();

    // Names, so that an auditor can read the tables with no key.
    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        configurationBuilder.Properties<Method>().HaveConversion<string>();
        configurationBuilder.Properties<RunState>().HaveConversion<string>();
        configurationBuilder.Properties<ArtifactRole>().HaveConversion<string>();
        configurationBuilder.Properties<StepKind>().HaveConversion<string>();
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<ArtifactRow>().HasKey(nameof(ArtifactRow.Digest));
        modelBuilder.Entity<ChunkRow>().HasKey(nameof(ChunkRow.Digest), nameof(ChunkRow.Position));
        modelBuilder.Entity<RunRow>().HasIndex(nameof(RunRow.CreateTime), nameof(RunRow.Id));
        modelBuilder.Entity<OutcomeRow>(outcome =>
        {
            outcome.HasKey(nameof(OutcomeRow.RunId));
            outcome.HasOne<RunRow>().WithOne(nameof(RunRow.Outcome)).HasForeignKey<OutcomeRow>(nameof(OutcomeRow.RunId)).OnDelete(DeleteBehavior.Restrict);
        });
        modelBuilder.Entity<RunArtifactRow>(link =>
        {
            link.HasKey(nameof(RunArtifactRow.RunId), nameof(RunArtifactRow.IsOutput), nameof(RunArtifactRow.Position));
            link.HasOne<RunRow>().WithMany().HasForeignKey(nameof(RunArtifactRow.RunId)).OnDelete(DeleteBehavior.Restrict);
            link.HasOne<ArtifactRow>().WithMany().HasForeignKey(nameof(RunArtifactRow.Digest)).OnDelete(DeleteBehavior.Restrict);
        });
        modelBuilder.Entity<StepRow>(step =>
        {
            step.HasKey(nameof(StepRow.RunId), nameof(StepRow.Kind), nameof(StepRow.Index));
            step.HasOne<RunRow>().WithMany().HasForeignKey(nameof(StepRow.RunId)).OnDelete(DeleteBehavior.Restrict);
        });
    }
}
