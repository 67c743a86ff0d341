using System.Text;
using Grpc.Core;
using Npgsql;
using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Services;

/// <summary>The bound on what Runs computes itself.</summary>
[Collection(nameof(Stack))]
public sealed class HeavyRequestTests(Stack stack) : IDisposable
{
    private const int Loans = 2000;

    private readonly Team team = new(stack);

    public void Dispose() => team.Dispose();

    [Fact]
    public async Task Large_checks_and_comparisons_share_one_line_that_is_bounded_and_small_ones_pass_it()
    {
        ApiKey key = team.Key("ann", Role.Analyst);
        Session api = team.With(key);
        api.SaveBook(LargeBook());
        string id = api.Watch(api.Submit(GovernanceCalls.BookJob).Id)[^1].Id;

        // One instance, and no client that would try again.
        using var channel = Grpc.Net.Client.GrpcChannel.ForAddress(stack.Address("runs", "grpc"));
        var headers = new Metadata
        {
            { "authorization", $"Bearer {key.Token}" },
            { Caller.WorkspaceHeader, team.Name },
        };

        // The first in line stops at this lock, when it fetches its bytes.
        using var holder = new NpgsqlConnection($"{stack.Database};Pooling=false");
        holder.Open();
        using NpgsqlTransaction hold = holder.BeginTransaction();
        new NpgsqlCommand("""LOCK "Chunks" """, holder).ExecuteNonQuery();
        List<Task> calls = [.. Enumerable.Range(0, 1 + HeavyWork.MostWaiting + 1).Select(Call)];

        Task turnedAway = await Task.WhenAny(calls).WaitAsync(TimeSpan.FromMinutes(1));
        Assert.Equal(
            "BUSY",
            Errors.ReasonOf(await Assert.ThrowsAsync<RpcException>(() => turnedAway))
        );
        Assert.Equal(2, (await Validate(Calls.SmallJob)).UnitCount);
        await Sandbox.Until(() => Fetching() > 0, "the first to fetch its bytes");
        Assert.Equal(1, Fetching());

        hold.Rollback();
        await Task.WhenAll(calls.Except([turnedAway]));
        Assert.Equal(Loans, (await Validate(GovernanceCalls.BookJob)).UnitCount);

        Task Call(int index) =>
            (index % 3) switch
            {
                0 => Validate(GovernanceCalls.BookJob),
                1 => Validate(GovernanceCalls.WithPart(id)),
                _ => new AuditService.AuditServiceClient(channel)
                    .DiffRunsAsync(new() { Id = id, OtherId = id }, headers)
                    .ResponseAsync,
            };

        Task<ValidateJobResponse> Validate(string job) =>
            new RunService.RunServiceClient(channel)
                .ValidateJobAsync(new() { Input = new() { Text = job } }, headers)
                .ResponseAsync;

        long Fetching() =>
            (long)
                new NpgsqlCommand(
                    """SELECT count(*) FROM pg_locks WHERE relation = '"Chunks"'::regclass AND NOT granted""",
                    holder
                ).ExecuteScalar();
    }

    // Few rows, so that each check is quick.
    private static Artifact LargeBook()
    {
        string padding = new('x', HeavyWork.LargeBytes / Loans);
        IEnumerable<string> rows = Enumerable
            .Range(0, Loans)
            .Select(i => $"loan {i},100,0.5,0.2,0.02,{padding}\n");
        return new Artifact(
            ArtifactRole.Table,
            Encoding.UTF8.GetBytes(
                string.Concat(rows.Prepend("name,exposure,lgd,lgdDeviation,pd,remark\n"))
            )
        );
    }
}
