using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>What a model's <c>walkFrom</c> gives.</summary>
/// <param name="Read">Reads the earlier book. Null after a fault.</param>
internal sealed record EarlierBook(
    bool HasPortfolio,
    bool HasRatings,
    bool HasModel,
    double? Capital,
    Func<CreditSource?> Read
);

/// <summary>Checks an earlier book, and adds the walk from it to a model's result.</summary>
internal static class WalkResolver
{
    private static readonly Bounds Capital = new(
        -Limits.MostAmount,
        Limits.MostAmount,
        "an amount"
    );

    public static NamedModel? AddTo(
        NamedModel? named,
        CreditSource present,
        EarlierBook book,
        Field at,
        ModelScope scope
    )
    {
        if (named is null || scope.IsStressed)
        {
            return named;
        }

        if (!CreditSource.IsWholeJob(scope))
        {
            at.Source.Warn(
                WarningCode.NoEffect,
                $"{at.Path} has no effect: only a job's own model, with no reinsurance, has a walk."
            );
            return named;
        }

        if (book.HasModel == book.HasPortfolio || (book.HasModel && book.HasRatings))
        {
            return at.Refuse<NamedModel>(
                "should give either the earlier portfolio, perhaps with its ratings, or the "
                    + "whole earlier model."
            );
        }

        double? stated = book.Capital is { } capital
            ? at["capital"].Checked(capital, Capital)
            : null;
        if (
            book.Read() is not { } earlier
            || earlier.Build(earlier.Tape, book.HasModel ? at["model"] : at) is not { } built
        )
        {
            return null;
        }

        if (built.Model.Moments.HasInfiniteMean || named.Model.Moments.HasInfiniteMean)
        {
            return at.Refuse<NamedModel>("needs two books whose expected losses are finite.");
        }

        if (
            !Enumerable
                .Range(0, earlier.Tape.Count)
                .Any(i => present.Tape.Names.IndexOf(earlier.Tape.Names[i]) >= 0)
        )
        {
            at.Source.Warn(
                WarningCode.Assumed,
                $"No borrower of {at.Path} has the name of a present one, so the walk takes all "
                    + "as repaid and new. Name the same column as the borrower in both."
            );
        }

        var walk = new CapitalWalker(earlier, present, stated, scope.Job);
        return named with { Additions = [.. named.Additions, new Addition("walk", walk.Write)] };
    }
}
