using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.Collective;

/// <summary>The volume of business in each observed year.</summary>
internal static class YearExposures
{
    public static readonly ColumnRole Volume = new(
        "exposure",
        ValueKind.Quantity,
        "the years' exposures"
    )
    {
        Plain =
        [
            "exposures",
            "earned exposure",
            "earned exposures",
            "exposure years",
            "exposure units",
            "policy years",
            "car years",
            "vehicle years",
        ],
        Hints =
        [
            "exposure",
            "policies",
            "premium",
            "earned",
            "volume",
            "vehicles",
            "payroll",
            "turnover",
            "insured",
        ],
    };

    /// <summary>For each year that the table or the claims span. Null after a fault.</summary>
    /// <param name="claims">Null after a fault.</param>
    public static KeyValuePair<int, double>[]? Read(
        Table table,
        Field at,
        Dating dating,
        Years? claims,
        ModelScope scope
    )
    {
        LossRows<double>? exposures = LossRows.Read<double>(
            table,
            at,
            dating with
            {
                IsRequired = true,
                CountsYears = false,
            },
            scope,
            ["exposure"],
            reader =>
                reader.Columns.Required(Volume) is { } column
                    ? () => reader.Number(column, Bounds.Positive)
                    : null
        );
        if (claims is null || exposures is null)
        {
            return null;
        }

        var period = new Years(
            Math.Min(claims.First, exposures.Period!.First),
            Math.Max(claims.Last, exposures.Period.Last)
        );
        return Complete(period.Sum(exposures.Rows, exposure => exposure), at);
    }

    /// <summary>Null, after a fault, if some year has none.</summary>
    public static KeyValuePair<int, double>[]? Complete(
        KeyValuePair<int, double>[] exposures,
        Field at
    ) =>
        Array.FindIndex(exposures, year => year.Value == 0) is >= 0 and var missing
            ? at.Refuse<KeyValuePair<int, double>[]>(
                $"has no exposure for the year {exposures[missing].Key}. Give a row for every "
                    + "year of the period, those with no claim too."
            )
            : exposures;
}
