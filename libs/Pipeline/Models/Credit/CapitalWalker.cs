using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;
using static ShockPlatform.Pipeline.Artifacts.Figures;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>
/// Solves each book between an earlier one and the present one, and gives the changes of capital.
/// </summary>
/// <param name="stated">
/// The capital that was reported for the earlier book, if the job says.
/// </param>
internal sealed class CapitalWalker(
    CreditSource earlier,
    CreditSource present,
    double? stated,
    Job job
)
{
    private const int MoversPerStep = 5;
    private const int MostMovers = 20;

    // Two models whose moments agree so far are one, or are as far as a sample can tell.
    private const double SameMoment = 1e-10;
    private const double SameInSample = 1e-3;

    private bool IsSimulated => job.Method == Method.Simulation;

    public IEnumerable<Figure?> Write(Result result, AnswerContext context)
    {
        CapitalMeasure measure = LeadMeasure.Of(job);
        var after = new BookCapital(
            LeadMeasure.In(measure, result.Total),
            present.Tape.Names,
            context.Shares[0],
            job.Levels.IndexOf(measure.Level),
            measure
        );
        Restatement[] books = WithoutIdleModel([.. new Restatements(earlier, present).InOrder()]);
        int lastChange = Array.FindLastIndex(books, book => book.Borrowers.Length > 0);
        BookCapital from = BookCapital.Of(
            Build(earlier, earlier.Tape),
            job,
            result.Simulation?.Trials,
            context
        );
        var walk = new CapitalWalk
        {
            Level = measure.Level,
            IsShortfall = measure.IsShortfall,
            LessMean = measure.LessMean,
            Before = ToFigure(from.Capital with { Value = stated ?? from.Capital.Value }),
            After = ToFigure(after.Capital),
        };

        var movers = new List<WalkMover>();
        foreach ((int i, Restatement book) in books.Index())
        {
            BookCapital to = book.Borrowers.Length switch
            {
                0 => from,
                _ when i == lastChange => after,
                _ => BookCapital.Of(
                    Build(book.Source, book.Tape),
                    job,
                    result.Simulation?.Trials,
                    context
                ),
            };
            WalkMover[] own =
            [
                .. book.Borrowers.Select(name => MoverOf(name, book.Cause, from, to)),
            ];
            movers.AddRange(own.Where(_ => book.Cause != WalkCause.Model));
            walk.Steps.Add(
                new WalkStep
                {
                    Cause = book.Cause,
                    Change = ToFigure(to == from ? default : Change(from.Capital, to.Capital)),
                    Borrowers = own.Length,
                    Movers = { Largest(own, MoversPerStep) },
                }
            );
            from = to;
        }

        Close(walk);
        walk.Movers.AddRange(Largest(movers.GroupBy(mover => mover.Name).Select(Sum), MostMovers));
        result.Walk = walk;
        return [walk.Before, walk.After, .. walk.Steps.Select(step => step.Change)];
    }

    private static NamedModel Build(CreditSource source, LoanTape tape)
    {
        var faults = new JobSource("a book of the walk");
        return source.Build(tape, faults.Root["walkFrom"]) is { } named && !faults.HasFaults
            ? named
            : throw new BadInputException(faults.Faults);
    }

    // Two samples share their factors, so they differ by no more than independent ones would.
    private Estimate Change(Estimate from, Estimate to) =>
        new(
            to.Value - from.Value,
            IsSimulated ? double.Hypot(to.Error, from.Error) : to.Error + from.Error
        );

    private WalkMover MoverOf(string name, WalkCause cause, BookCapital from, BookCapital to) =>
        new()
        {
            Name = name,
            Change = ToFigure(Change(from.ShareOf(name), to.ShareOf(name))),
            Causes = { cause },
        };

    private static WalkMover Sum(IGrouping<string, WalkMover> steps) =>
        new()
        {
            Name = steps.Key,
            Change = ToFigure(
                CapitalMeasure.Sum([.. steps.Select(step => ToEstimate(step.Change))])
            ),
            Causes = { steps.SelectMany(step => step.Causes) },
        };

    private static IEnumerable<WalkMover> Largest(IEnumerable<WalkMover> movers, int most) =>
        movers
            .Where(mover => mover.Change.Value != 0)
            .OrderByDescending(mover => Math.Abs(mover.Change.Value))
            .Take(most);

    // What the causes leave is a step of its own, unless it is only rounding.
    private static void Close(CapitalWalk walk)
    {
        double capital = walk.Before.Value;
        foreach (WalkStep step in walk.Steps)
        {
            capital += step.Change.Value;
            step.Capital = new Figure
            {
                Value = capital,
                Error = Math.Max(walk.Before.Error, walk.After.Error),
            };
        }

        double rest = walk.After.Value - capital;
        if (
            Math.Abs(rest)
            > Special.Dust * (Math.Abs(walk.Before.Value) + Math.Abs(walk.After.Value))
        )
        {
            walk.Steps.Add(
                new WalkStep
                {
                    Cause = WalkCause.Method,
                    Change = new Figure
                    {
                        Value = rest,
                        Error = walk.Before.Error + walk.After.Error,
                    },
                }
            );
        }

        walk.Steps[^1].Capital = walk.After.Clone();
    }

    private bool IsSame(double? a, double? b) =>
        Math.Abs(a - b ?? double.NaN) <= (IsSimulated ? SameInSample : SameMoment) * a;

    // Two samples of one model differ, which must not be blamed on its settings.
    private Restatement[] WithoutIdleModel(Restatement[] books)
    {
        int step = Array.FindIndex(books, book => book.Cause == WalkCause.Model);
        ExactMoments before = Build(earlier, books[step - 1].Tape).Model.Moments;
        ExactMoments after = Build(present, books[step].Tape).Model.Moments;
        if (
            earlier.Settings.Equals(present.Settings)
            && IsSame(before.Mean, after.Mean)
            && IsSame(before.Variance, after.Variance)
        )
        {
            books[step] = books[step] with { Borrowers = [] };
        }

        return books;
    }
}
