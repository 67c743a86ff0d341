using System.Globalization;
using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Runs;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;

namespace ShockPlatform.Coordination.Scheduling;

internal sealed class ScheduleApi(LedgerDatabase database, Firings firings)
    : ScheduleService.ScheduleServiceBase
{
    [Allow(Roles.Analyst)]
    public override Task<Schedule> SaveSchedule(
        SaveScheduleRequest request,
        ServerCallContext context
    )
    {
        ScheduleRow row = ScheduleMessages.Read(
            request.Schedule ?? new Schedule(),
            database,
            Caller.Of(context).Name
        );
        return Change(context, versions => versions.Save(row));
    }

    [Allow(Roles.Analyst | Roles.Admin)]
    public override Task<Schedule> PauseSchedule(
        PauseScheduleRequest request,
        ServerCallContext context
    ) => SetPaused(request.Name, paused: true, context);

    [Allow(Roles.Analyst | Roles.Admin)]
    public override Task<Schedule> ResumeSchedule(
        ResumeScheduleRequest request,
        ServerCallContext context
    ) => SetPaused(request.Name, paused: false, context);

    [Allow(Roles.Analyst | Roles.Admin)]
    public override Task<Schedule> RetireSchedule(
        RetireScheduleRequest request,
        ServerCallContext context
    ) => Change(context, versions => versions.Retire(request.Name));

    [Allow(Roles.Admin)]
    public override Task<DisownSchedulesResponse> DisownSchedules(
        DisownSchedulesRequest request,
        ServerCallContext context
    ) => Task.FromResult(ScheduleOwners.Disown(database, request.Owner, Caller.Of(context)));

    [Allow(Roles.Analyst)]
    public override Task<Firing> RetryFiring(RetryFiringRequest request, ServerCallContext context)
    {
        string asOf = Submitter.CheckedAsOf(request.AsOf);
        DateTime? due = Moments.Checked(request.DueTime, "dueTime");
        ScheduleRow schedule = database.Read(ledger =>
            ScheduleVersions.InUse(ledger, request.Name)
        );
        FiringRow firing = database.Read(ledger =>
            Firings
                .Of(ledger, schedule.Name)
                .Given(asOf, row => row.AsOf == asOf)
                .Given(due, row => row.DueTime == due)
                .FirstOrDefault()
        )
            ?? throw Errors.NotFound(
                $"The schedule {schedule.Name} has no such firing. 'shock schedules firings' "
                    + "lists them."
            );
        firings.Retry(schedule, firing, Caller.Of(context).Name, context.CancellationToken);
        return Task.FromResult(
            database.Read(ledger =>
                ScheduleMessages.Of(
                    ledger,
                    Firings.Of(ledger, schedule.Name).First(row => row.DueTime == firing.DueTime)
                )
            )
        );
    }

    [Allow(Roles.People)]
    public override Task<ListSchedulesResponse> ListSchedules(
        ListSchedulesRequest request,
        ServerCallContext context
    ) =>
        Task.FromResult(
            database.Read(ledger =>
            {
                var paging = new Paging(
                    request.PageSize,
                    request.PageToken,
                    new ListSchedulesRequest { ShowRetired = request.ShowRetired }
                );
                string after = paging.After ?? "";
                var page = new ListSchedulesResponse();
                IQueryable<ScheduleRow> rest = ScheduleVersions
                    .Latest(ledger)
                    .Where(row =>
                        row.Name.CompareTo(after) > 0 && (request.ShowRetired || !row.Retired)
                    )
                    .OrderBy(row => row.Name);
                page.NextPageToken = paging.Fill(
                    rest,
                    page.Schedules,
                    row => ScheduleMessages.Of(ledger, row, database.Now),
                    row => row.Name
                );
                return page;
            })
        );

    [Allow(Roles.People)]
    public override Task<ListFiringsResponse> ListNextFirings(
        ListNextFiringsRequest request,
        ServerCallContext context
    ) =>
        Task.FromResult(
            new ListFiringsResponse
            {
                Firings =
                {
                    ScheduleMessages
                        .Next(
                            database.Read(ledger => ScheduleVersions.Named(ledger, request.Name)),
                            database.Now
                        )
                        .Take(Paging.SizeOf(request.Count, "count")),
                },
            }
        );

    [Allow(Roles.People)]
    public override Task<ListFiringsResponse> ListFirings(
        ListFiringsRequest request,
        ServerCallContext context
    ) =>
        Task.FromResult(
            database.Read(ledger =>
            {
                var paging = new Paging(
                    request.PageSize,
                    request.PageToken,
                    new ListFiringsRequest { Name = request.Name }
                );
                var before = new DateTime(
                    paging.After is null ? DateTime.MaxValue.Date.Ticks : paging.AfterCount,
                    DateTimeKind.Utc
                );
                var page = new ListFiringsResponse();
                IQueryable<FiringRow> rest = Firings
                    .Of(ledger, ScheduleVersions.Named(ledger, request.Name).Name)
                    .Where(firing => firing.DueTime < before);
                page.NextPageToken = paging.Fill(
                    rest,
                    page.Firings,
                    firing => ScheduleMessages.Of(ledger, firing),
                    firing => firing.DueTime.Ticks.ToString(CultureInfo.InvariantCulture)
                );
                return page;
            })
        );

    private Task<Schedule> SetPaused(string name, bool paused, ServerCallContext context) =>
        Change(context, versions => versions.SetPaused(name, paused));

    private Task<Schedule> Change(
        ServerCallContext context,
        Func<ScheduleVersions, ScheduleRow> change
    ) =>
        Task.FromResult(
            database.Write(ledger =>
            {
                ScheduleRow row = change(
                    new ScheduleVersions(ledger, Caller.Of(context).Name, database.Now)
                );
                return ScheduleMessages.Of(ledger, row, database.Now);
            })
        );
}
