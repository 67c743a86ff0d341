using Microsoft.EntityFrameworkCore;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Postgres;
using ShockPlatform.Tests.Coordination;
using ShockPlatform.Tests.Coordination.Approving;
using ShockPlatform.Tests.Coordination.Figures;
using ShockPlatform.Tests.Coordination.Runs;

namespace ShockPlatform.Tests.Services;

// The suites that also run on the embedded store.

[Collection(nameof(Stack))]
public sealed class PostgresCoordinatorTests(Stack stack)
    : CoordinatorTests(new Rig(stack.NewDatabase()))
{
    [Fact]
    public async Task Instances_that_start_together_migrate_once_to_the_models_schema()
    {
        string database = stack.NewDatabase();
        LedgerDatabase[] opened = await Task.WhenAll(
            Enumerable.Range(0, 3).Select(_ => Task.Run(() => PostgresStore.Open(database)))
        );
        Assert.False(opened[0].Read(context => context.Database.HasPendingModelChanges()));
    }
}

[Collection(nameof(Stack))]
public sealed class PostgresScheduleTests(Stack stack)
    : ScheduleTests(new Rig(stack.NewDatabase()));

[Collection(nameof(Stack))]
public sealed class PostgresAuditTests(Stack stack) : AuditTests(new Rig(stack.NewDatabase()));

[Collection(nameof(Stack))]
public sealed class PostgresApprovalTests(Stack stack)
    : ApprovalTests(new Rig(stack.NewDatabase()));

[Collection(nameof(Stack))]
public sealed class PostgresFigureTests(Stack stack) : FigureTests(new Rig(stack.NewDatabase()));

[Collection(nameof(Stack))]
public sealed class PostgresRunRecordTests(Stack stack)
    : RunRecordTests(new Rig(stack.NewDatabase()));
