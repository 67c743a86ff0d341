using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Calibration;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Fitting;

/// <summary>Reads a table of yearly obligors and defaults.</summary>
internal static class DefaultHistory
{
    /// <summary>The rating of all rows of a table that has none.</summary>
    public const string OnlyRating = "obligors";

    private static readonly Bounds Obligors = new(2, 1e7, "a whole number", AllowsZero: true);

    /// <summary>By rating, and then by rising year. Null if the table cannot be read.</summary>
    public static IGrouping<string, Cohort>[]? Read(
        DefaultHistoryCalibration message,
        int mostRatings,
        Field at,
        ModelScope scope
    )
    {
        var dating = new Dating(null, at, CountsYears: false) { FillsYears = false };
        if (
            LossRows.Read(
                message.Counts,
                at["counts"],
                dating,
                scope,
                ["rating", "obligors", "defaults"],
                Layout
            )
            is not { } rows
        )
        {
            return null;
        }

        IGrouping<string, Cohort>[] all =
        [
            .. rows
                .Rows.Where(row => row.Value.Cohort.Obligors > 0)
                .OrderBy(row => row.Year)
                .GroupBy(row => row.Value.Rating, row => row.Value.Cohort with { Year = row.Year }),
        ];
        IGrouping<string, Cohort>[] chosen =
        [
            .. all.Where(rating => message.Rating.Length == 0 || rating.Key == message.Rating),
        ];
        if (chosen.Length == 0 || chosen.Length > mostRatings)
        {
            at["rating"]
                .Report(
                    chosen.Length > 0
                        ? "is missing, and the table has more than "
                            + $"{mostRatings} ratings. Name one."
                        : "the table has no obligors of the rating "
                            + $"{Fault.Quote(message.Rating)}. "
                            + $"{Spelling.Advice(message.Rating, [.. all.Select(rating => rating.Key)])}"
                );
        }

        RefuseRepeats(chosen, at);
        return chosen;
    }

    private static void RefuseRepeats(IGrouping<string, Cohort>[] ratings, Field at)
    {
        foreach (IGrouping<string, Cohort> rating in ratings)
        {
            if (
                rating.CountBy(cohort => cohort.Year).FirstOrDefault(year => year.Value > 1) is
                { Value: > 1 } repeated
            )
            {
                at["counts"]
                    .Report(
                        $"has {repeated.Value} rows for {Fault.Quote(rating.Key)} in "
                            + $"{repeated.Key}. Give one, or name the rating column under "
                            + "columns."
                    );
            }
        }
    }

    private static Func<Row>? Layout(TableReader table)
    {
        TableColumns columns = table.Columns;
        int? rating = columns.Optional(CommonRoles.Rating);
        int? obligors = columns.Required(
            new ColumnRole("obligors", ValueKind.Quantity)
            {
                Usual = ["firms", "issuers"],
                Plain = ["number of obligors", "borrowers", "companies"],
            }
        );
        int? defaults = columns.Required(
            new ColumnRole("defaults", ValueKind.Quantity)
            {
                Usual = ["defaulted"],
                Plain = ["number of defaults", "default count"],
            }
        );
        return obligors is null || defaults is null
            ? null
            : () =>
            {
                var cohort = new Cohort(
                    0,
                    table.WholeNumber(obligors.Value, Obligors),
                    table.WholeNumber(defaults.Value, LossRows.Whole)
                );
                if (cohort.Defaults > cohort.Obligors)
                {
                    table.Report(
                        table.Line,
                        table.Header[defaults.Value],
                        $"{cohort.Defaults} is more than the {cohort.Obligors} obligors."
                    );
                }

                return new Row(rating is { } column ? table.Label(column) : OnlyRating, cohort);
            };
    }

    private sealed record Row(string Rating, Cohort Cohort);
}
