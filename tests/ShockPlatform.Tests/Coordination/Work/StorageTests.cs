using System.Runtime.InteropServices;
using System.Text;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Coordination.Work;

public sealed class EmbeddedStorageTests() : StorageTests(new Rig());

public abstract class StorageTests(Rig rig) : IDisposable
{
    public void Dispose()
    {
        rig.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task Shards_go_when_their_run_ends_and_their_digests_stay()
    {
        // Its shards are too large to come inline.
        string job =
            "{method: simulation, levels: [0.5], simulation: {trials: 300000}, model: {collective: {units: [{name: a, frequency: {poisson: {mean: 9}}, severity: {exponential: {mean: 1}}}]}}}";
        string id = rig.Api.Submit(job).Id;
        string twin = rig.Api.Submit(job).Id;
        await rig.Work(await rig.Take());
        Assert.NotEqual(0, Scratch());
        rig.Platform.Coordinator.Cancel(twin, "first");
        await rig.Drain();

        Run run = rig.Api.Lineage(id);
        ArtifactReference[] passed =
        [
            .. run
                .Steps.SelectMany(step => step.Outputs)
                .Where(output => output.Role is ArtifactRole.Shard or ArtifactRole.Sample),
        ];
        Assert.Equal(RunState.Succeeded, run.State);
        Assert.Contains(passed, output => output.Size > ArtifactStore.ChunkBytes);
        Assert.All(passed, output =>
            Assert.Null(rig.Platform.Database.Read(ledger => ledger.ArtifactSize(output.Digest)))
        );
        rig.Platform.Database.Write(ledger => ledger.PutScratch(id, "late", new byte[1]));
        Assert.Equal(0, Scratch());
        Assert.Empty(rig.Api.Verify().Problems);
    }

    [Fact]
    public void A_changed_row_or_slightly_changed_figures_add_only_their_differences()
    {
        var random = new Random(1);
        string book = string.Concat(
            Enumerable.Range(0, 90_000).Select(i => $"L{i},{random.Next()},{random.Next(10_000)}\n")
        );
        Assert.InRange(Put(Encoding.UTF8.GetBytes(book)), 0.2, 0.6);
        Assert.InRange(Put(Encoding.UTF8.GetBytes(book.Replace("L5,", "Longer5,"))), 0, 0.01);

        double[] figures = [.. Enumerable.Range(0, 300_001).Select(_ => random.NextDouble())];
        Assert.InRange(Put([7, .. MemoryMarshal.AsBytes(figures.AsSpan())]), 0.8, 0.92);
        Assert.InRange(
            Put([
                7,
                .. MemoryMarshal.AsBytes(
                    Array.ConvertAll(figures, figure => figure * (1 + 1e-9)).AsSpan()
                ),
            ]),
            0.2,
            0.5
        );
        Assert.InRange(
            Put(
                System.Security.Cryptography.RandomNumberGenerator.GetBytes(
                    ArtifactStore.ChunkBytes
                )
            ),
            1,
            1
        );
        Assert.Empty(rig.Api.Verify().Problems);

        // Damage to a base shows in what rests on it too.
        rig.Tamper(
            "Chunks",
            """UPDATE "Chunks" SET "Bytes" = substr("Bytes", 1, 999) WHERE "Position" = 1 AND "Encoding" = 'Text' AND length("Bytes") > 99999"""
        );
        Assert.Equal(2, rig.Api.Verify().Problems.Count);
        string damaged = new Artifact(ArtifactRole.Table, Encoding.UTF8.GetBytes(book)).Digest;
        Assert.Throws<InvalidDataException>(() => rig.Platform.Database.OpenArtifact(damaged));
    }

    private int Scratch() => rig.Platform.Database.Read(ledger => ledger.Scratch.Count());

    // Gives the share of the bytes that is stored.
    private double Put(byte[] bytes)
    {
        string digest = new Artifact(ArtifactRole.Table, bytes).Digest;
        rig.Platform.Database.Write(ledger => ledger.PutArtifact(digest, bytes));
        Assert.True(
            rig.Platform.Database.Read(ledger => ledger.GetArtifact(digest))
                .Span.SequenceEqual(bytes)
        );
        var streamed = new MemoryStream();
        rig.Platform.Database.OpenArtifact(digest).CopyTo(streamed);
        Assert.True(streamed.ToArray().SequenceEqual(bytes));
        return rig.Platform.Database.Read(ledger =>
                    ledger.Chunks.Where(chunk => chunk.Digest == digest).ToList()
                )
                .Sum(chunk => (double)chunk.Bytes.Length) / bytes.Length;
    }
}
