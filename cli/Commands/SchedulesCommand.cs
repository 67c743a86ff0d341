using System.CommandLine;
using ShockPlatform.Contracts.V1;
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
        Add(new SaveScheduleCommand(terminal));
        Add(
            List(
                new StoreCommand(
                    "list",
                    "Lists the schedules, each with its next and its last firing.",
                    terminal
                )
            )
        );
        Add(
            Retry(
                new StoreCommand(
                    "retry",
                    "Fires again a time that failed or was skipped, or whose run failed.",
                    terminal
                )
            )
        );
        Add(
            Disown(
                new StoreCommand(
                    "disown",
                    "Stops all the schedules of someone who has left, until an analyst saves "
                        + "each again.",
                    terminal
                )
            )
        );
        Add(
            Named(
                "retire",
                "Ends a schedule, and takes it off the list.",
                (schedules, name, _, options) =>
                    schedules.RetireScheduleAsync(new() { Name = name }, options),
                AdministrationPages.Write
            )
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

    private static ListSchedulesResponse All(Session session, bool showRetired) =>
        new()
        {
            Schedules =
            {
                Session.Pages<Schedule>(token =>
                {
                    ListSchedulesResponse page = session.Schedules(
                        (schedules, options) =>
                            schedules.ListSchedulesAsync(
                                new() { PageToken = token, ShowRetired = showRetired },
                                options
                            )
                    );
                    return new(page.Schedules, page.NextPageToken);
                }),
            },
        };

    private static StoreCommand List(StoreCommand verb)
    {
        Option<bool> retired = verb.With(
            new Option<bool>("--retired") { Description = "The retired ones too." }
        );
        return verb.Answers(
            (session, parsed) =>
            {
                ListSchedulesResponse list = All(session, parsed.GetValue(retired));
                verb.Terminal.Warn(
                    list.Schedules.SelectMany(schedule =>
                        schedule.Warnings.Select(warning => $"{schedule.Name}: {warning}")
                    )
                );
                return list;
            },
            AdministrationPages.Write
        );
    }

    private static StoreCommand Retry(StoreCommand verb)
    {
        Argument<string> name = verb.Takes("NAME", "The schedule.");
        Option<string> asOf = verb.Flag(
            "--as-of",
            "YYYY-MM-DD",
            "The firing of this date. Default: the latest."
        );
        TimeOption due = verb.With(new TimeOption("--due", "The firing that was due then."));
        return verb.Answers(
            (session, parsed) =>
            {
                var request = new RetryFiringRequest
                {
                    Name = parsed.GetRequiredValue(name),
                    AsOf = parsed.GetValue(asOf) ?? "",
                    DueTime = parsed.GetValue(due),
                };
                Firing firing = session.Schedules(
                    (schedules, options) => schedules.RetryFiringAsync(request, options)
                );
                return firing.Outcome == FiringOutcome.Failed
                    ? throw new IOException(
                        $"The firing as of {firing.AsOf} failed again. {firing.Failure}"
                    )
                    : firing;
            },
            AdministrationPages.Write
        );
    }

    private static StoreCommand Disown(StoreCommand verb)
    {
        Argument<string> owner = verb.Takes("PERSON", "The name on their keys or in their JWT.");
        return verb.Answers(
            (session, parsed) =>
            {
                var request = new DisownSchedulesRequest { Owner = parsed.GetRequiredValue(owner) };
                return session.Schedules(
                    (schedules, options) => schedules.DisownSchedulesAsync(request, options)
                );
            },
            AdministrationPages.Write
        );
    }
}
