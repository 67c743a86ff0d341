using System.CommandLine;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Reports;

namespace ShockPlatform.Cli.Commands;

internal sealed class SchedulesCommand : Command
{
    private const int DefaultFirings = 12;

    public SchedulesCommand(Terminal terminal)
        : base(
            "schedules",
            "Runs of saved jobs at set times. They fire while Runs or 'shock serve' is up."
        )
    {
        Add(Save(new StoreCommand("save", "Makes a schedule, or a new version of it.", terminal)));
        Add(
            new StoreCommand(
                "list",
                "Lists the schedules, each with its next and its last firing.",
                terminal
            ).Answers((session, _) => All(session), AdministrationPages.Write)
        );
        Add(
            Named(
                "pause",
                "Stops a schedule from coming due.",
                (schedules, name, _, options) =>
                    schedules.PauseScheduleAsync(new() { Name = name }, options),
                AdministrationPages.Write
            )
        );
        Add(
            Named(
                "resume",
                "Lets it come due again, from now on.",
                (schedules, name, _, options) =>
                    schedules.ResumeScheduleAsync(new() { Name = name }, options),
                AdministrationPages.Write
            )
        );
        Add(
            Named(
                "next",
                "Lists the firings to come.",
                (schedules, name, count, options) =>
                    schedules.ListNextFiringsAsync(new() { Name = name, Count = count }, options),
                AdministrationPages.Write
            )
        );
        Add(
            Named(
                "firings",
                "Lists past firings, newest first.",
                (schedules, name, count, options) =>
                    schedules.ListFiringsAsync(new() { Name = name, PageSize = count }, options),
                AdministrationPages.Write
            )
        );

        StoreCommand Named<T>(
            string word,
            string description,
            Call<T> call,
            Action<T, Page> asTable
        )
            where T : Google.Protobuf.IMessage
        {
            var verb = new StoreCommand(word, description, terminal);
            Argument<string> name = verb.Takes("NAME", "The schedule.");
            CountOption? limit =
                typeof(T) == typeof(ListFiringsResponse)
                    ? verb.With(
                        new CountOption(
                            "--limit",
                            1,
                            Session.LargestPage,
                            $"How many. Default {DefaultFirings}."
                        )
                    )
                    : null;
            return verb.Answers(
                (session, parsed) =>
                    session.Schedules(
                        (schedules, options) =>
                            call(
                                schedules,
                                parsed.GetRequiredValue(name),
                                limit is null ? 0 : parsed.GetValue(limit) ?? DefaultFirings,
                                options
                            )
                    ),
                asTable
            );
        }
    }

    private delegate Grpc.Core.AsyncUnaryCall<T> Call<T>(
        ScheduleService.ScheduleServiceClient schedules,
        string name,
        int count,
        Grpc.Core.CallOptions options
    );

    private static ListSchedulesResponse All(Session session) =>
        new()
        {
            Schedules =
            {
                Session.Pages<Schedule>(token =>
                {
                    ListSchedulesResponse page = session.Schedules(
                        (schedules, options) =>
                            schedules.ListSchedulesAsync(new() { PageToken = token }, options)
                    );
                    return new(page.Schedules, page.NextPageToken);
                }),
            },
        };

    private static StoreCommand Save(StoreCommand verb)
    {
        Argument<string> name = verb.Takes("NAME", "The schedule.");
        FieldFlag[] settings =
        [
            new(
                verb.Flag(
                    "--job",
                    "NAME",
                    "A saved job: NAME for its latest version at each firing, or NAME@VERSION.",
                    isRequired: true
                ),
                Schedule.JobFieldNumber
            ),
            new(
                verb.Flag(
                    "--cron",
                    "CRON",
                    "Five fields, with L for a month's last day; or "
                        + "@monthEnd, @quarterEnd or @yearEnd.",
                    isRequired: true
                ),
                Schedule.CronFieldNumber
            ),
            new(
                verb.Flag(
                    "--zone",
                    "ZONE",
                    "An IANA time zone, such as Europe/Zurich.",
                    isRequired: true
                ),
                Schedule.TimeZoneFieldNumber
            ),
            new(
                verb.Flag(
                    "--missed",
                    "catchUp|skip",
                    "What becomes of a time that was missed. Default catchUp."
                ),
                Schedule.MissedFieldNumber
            ),
            new(
                verb.Flag(
                    "--as-of",
                    "dueDate|previousDay|previousMonthEnd",
                    "The date that a run stands for. Default dueDate."
                ),
                Schedule.AsOfFieldNumber
            ),
        ];
        return verb.Answers(
            (session, parsed) =>
            {
                var schedule = new Schedule { Name = parsed.GetRequiredValue(name) };
                var source = new JobSource("shock");
                Array.ForEach(settings, setting =>
                    JobOptions.Bind(parsed, setting.Flag, schedule, setting.Field, source)
                );
                return source.HasFaults
                    ? throw new BadInputException(source.Faults)
                    : session.Schedules(
                        (schedules, options) =>
                            schedules.SaveScheduleAsync(new() { Schedule = schedule }, options)
                    );
            },
            AdministrationPages.Write
        );
    }
}
