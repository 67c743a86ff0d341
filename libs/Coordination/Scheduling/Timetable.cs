using Cronos;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Hosting;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Coordination.Scheduling;

/// <summary>
/// When a schedule is due. A time of day that a clock change skips is due as the clocks jump, and
/// one that it repeats is due the first time only.
/// </summary>
internal sealed class Timetable
{
    private readonly CronExpression cron;
    private readonly TimeZoneInfo zone;
    private readonly AsOfRule asOf;

    /// <exception cref="BadInputException">
    /// The cron expression or the time zone cannot be read.
    /// </exception>
    public Timetable(ScheduleRow schedule)
    {
        asOf = schedule.AsOf;
        zone = TimeZoneInfo.TryFindSystemTimeZoneById(schedule.TimeZone, out TimeZoneInfo? found)
            ? found
            : throw Errors.Invalid(
                "schedule.timeZone",
                $"{Fault.Quote(schedule.TimeZone)} is not a time zone. "
                    + "Give an IANA name, such as Europe/Zurich or UTC."
            );
        try
        {
            cron = CronExpression.Parse(
                schedule.Cron switch
                {
                    "@monthEnd" => "0 18 L * *",
                    "@quarterEnd" => "0 18 L 3,6,9,12 *",
                    "@yearEnd" => "0 18 31 12 *",
                    "@every_second" => "",
                    _ => schedule.Cron,
                }
            );
        }
        catch (Exception failure)
            when (failure is FormatException or ArgumentException or MissingSeedException)
        {
            throw Errors.Invalid(
                "schedule.cron",
                $"{Fault.Quote(schedule.Cron)} should be minute, hour, day, month and "
                    + "weekday, as in '0 18 L * *', or @monthEnd, @quarterEnd or @yearEnd."
            );
        }
    }

    /// <summary>The due times after this one, in UTC, without end.</summary>
    public IEnumerable<DateTime> After(DateTime utc)
    {
        while (cron.GetNextOccurrence(DateTime.SpecifyKind(utc, DateTimeKind.Utc), zone) is { } due)
        {
            yield return utc = due;
        }
    }

    public string AsOf(DateTime due)
    {
        DateTime local = TimeZoneInfo.ConvertTimeFromUtc(due, zone);
        int daysBack = asOf switch
        {
            AsOfRule.PreviousDay => 1,
            AsOfRule.PreviousMonthEnd => local.Day,
            _ => 0,
        };
        return $"{local.AddDays(-daysBack):yyyy-MM-dd}";
    }
}
