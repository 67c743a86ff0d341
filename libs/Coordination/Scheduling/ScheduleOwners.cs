using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Keys;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;

namespace ShockPlatform.Coordination.Scheduling;

/// <summary>
/// A schedule asks for its runs in its owner's name, and so stops with the owner's keys, or when an
/// admin says that they have left.
/// </summary>
internal static class ScheduleOwners
{
    public const string NoOwner = "It has no owner, so its firings fail until an analyst saves it.";

    /// <summary>
    /// The default workspace's admins reach all workspaces, as they do with keys.
    /// </summary>
    /// <param name="workspace">The admin's view of the store.</param>
    public static DisownSchedulesResponse Disown(
        LedgerDatabase workspace,
        string owner,
        Caller admin
    )
    {
        if (string.IsNullOrWhiteSpace(owner))
        {
            throw Errors.Invalid("owner", "is missing. Name the person who has left.");
        }

        LedgerDatabase reach =
            admin.Workspace == Workspaces.Default ? workspace.Whole() : workspace;
        ILookup<bool, ScheduleRow> byIsHere = reach.Write(ledger =>
        {
            var versions = new ScheduleVersions(ledger, admin.Name, reach.Now);
            return ScheduleVersions
                .Latest(ledger)
                .Where(row => !row.Retired)
                .OrderBy(row => row.Name)
                .ToList()
                .Where(row => row.Owner.Equals(owner.Trim(), StringComparison.OrdinalIgnoreCase))
                .Select(versions.Disown)
                .ToLookup(row => row.Workspace == admin.Workspace);
        });
        return workspace.Read(ledger => new DisownSchedulesResponse
        {
            Schedules =
            {
                byIsHere[true].Select(row => ScheduleMessages.Of(ledger, row, workspace.Now)),
            },
            Elsewhere = byIsHere[false].Count(),
        });
    }

    /// <summary>
    /// Refuses if there is no owner, or they lost an analyst's key since they last saved the
    /// schedule, and has no other. Someone who saved it after their last key ended did so with a
    /// JWT, of which only its issuer knows more.
    /// </summary>
    /// <param name="workspace">The schedule's view of the store.</param>
    public static void Confirm(LedgerDatabase workspace, ScheduleRow schedule)
    {
        if (schedule.Owner.Length == 0)
        {
            throw new RefusedException(
                StatusCode.FailedPrecondition,
                "NO_OWNER",
                "The schedule has no owner. Have an analyst save it, and retry the firing."
            );
        }

        KeyRow[] keys =
        [
            .. workspace
                .Read(ledger => ledger.Keys.Where(key => key.Holder == schedule.Owner).ToList())
                .Where(key =>
                    Identities.GrantsOf(key).In(schedule.Workspace).HasFlag(Roles.Analyst)
                ),
        ];
        if (keys.Length == 0 || !keys.All(key => key.Revoked || key.ExpireTime <= workspace.Now))
        {
            return;
        }

        DateTime saved = workspace.Read(ledger =>
            ledger
                .Schedules.Where(row => row.Name == schedule.Name && row.SavedBy == schedule.Owner)
                .Max(row => row.SaveTime)
        );
        if (keys.Max(EndOf) >= saved)
        {
            throw new RefusedException(
                StatusCode.PermissionDenied,
                "OWNER_HAS_NO_KEY",
                $"The schedule's owner {schedule.Owner} no longer has a valid key as an analyst. "
                    + "Give them a new one, or have another analyst save the schedule."
            );
        }
    }

    // The earlier of those that it has.
    private static DateTime? EndOf(KeyRow key) =>
        ((DateTime?[])[key.RevokeTime, key.ExpireTime]).Min();
}
