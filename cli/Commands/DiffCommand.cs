using System.CommandLine;
using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Running;
using ShockPlatform.Reports;

namespace ShockPlatform.Cli.Commands;

internal sealed class DiffCommand : StoreCommand
{
    public DiffCommand(Terminal terminal)
        : base(
            "diff",
            "Shows which inputs and which figures changed between two runs, and for credit runs "
                + "why capital did.",
            terminal
        )
    {
        Argument<string> before = TakesRun("BEFORE");
        Argument<string> after = TakesRun("AFTER");
        Option<bool> noWalk = With(
            new Option<bool>("--no-walk")
            {
                Description =
                    "Leaves out the walk between two credit runs, which takes about seven "
                    + "runs' time.",
            }
        );
        Answers(
            (session, parsed) =>
            {
                var request = new DiffRunsRequest
                {
                    Id = session.RunId(parsed.GetRequiredValue(before)),
                    OtherId = session.RunId(parsed.GetRequiredValue(after)),
                    InWords = !Format.IsJson(parsed),
                };
                RunDifference difference = session.Audit(
                    (audit, options) => audit.DiffRunsAsync(request, options)
                );
                difference.Walk =
                    difference.CanWalk && !parsed.GetValue(noWalk)
                        ? Walk(session, request, isRemote: Store.Server(parsed) is not null)
                        : null;
                return difference;
            },
            (difference, page) =>
            {
                DifferencePage.Write(difference, page);
                CreditPages.WriteWalk(difference.Walk, page);
            }
        );
    }

    // The comparison stands without it.
    private CapitalWalk? Walk(Session session, DiffRunsRequest runs, bool isRemote)
    {
        try
        {
            using var progress = new ProgressBar(Terminal);
            return (
                isRemote ? OnServer(session, runs, progress) : Here(session, runs, progress)
            ).Walk;
        }
        catch (RpcException refusal)
            when (refusal.StatusCode is StatusCode.PermissionDenied or StatusCode.InvalidArgument)
        {
            Terminal.Warn([$"There is no walk. {ShockCommand.Explain(refusal)}"]);
        }
        catch (BadInputException refusal)
        {
            Terminal.Warn([$"There is no walk. {refusal.Message}"]);
        }

        return null;
    }

    private static Result OnServer(Session session, DiffRunsRequest runs, ProgressBar progress)
    {
        var request = new WalkRunsRequest
        {
            Id = runs.Id,
            OtherId = runs.OtherId,
            RequestId = Guid.NewGuid().ToString(),
        };
        string id = session.Audit((audit, options) => audit.WalkRunsAsync(request, options)).Id;
        RemoteRun.Follow(session, id, progress);
        return session.Runs(
            (api, options) => api.GetResultAsync(new GetResultRequest { Id = id }, options)
        );
    }

    private Result Here(Session session, DiffRunsRequest runs, ProgressBar progress)
    {
        var workers = new Workers(Environment.ProcessorCount, Terminal.Cancellation);
        return RunWalks
            .Between(session.Contents(runs.Id), session.Contents(runs.OtherId), workers)
            .Compute(workers, new RunObserver { Progress = progress.Show })
            .Result.Parse(Result.Parser);
    }
}
