using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.Collective;

/// <summary>What takes a year's money to that of another.</summary>
internal static class TrendResolver
{
    private const double MostFactor = 1e9;

    private static readonly Bounds Rate = new(-0.5, 1, "a yearly rate");

    private static readonly ColumnRole Index = new(
        "index",
        ValueKind.Quantity,
        "the index of prices"
    )
    {
        Usual = ["price index", "cpi"],
        Plain = ["claims index", "cost index", "inflation index", "index value"],
        Hints = ["index"],
    };

    /// <summary>The factor of each of these years. Null after a fault.</summary>
    public static Dictionary<int, double>? Resolve(
        ClaimTrend trend,
        Field at,
        int[] years,
        ModelScope scope
    )
    {
        FaultMark since = at.Mark();
        if (!trend.HasToYear || !RowDates.AnyYear.Contains(trend.ToYear))
        {
            at["toYear"].Report("should be the year whose money the model is for, such as 2026.");
        }

        if (trend.HasRate == (trend.Index is not null))
        {
            return at.Refuse<Dictionary<int, double>>(
                "takes one of rate and index. Give a yearly rate, such as 0.04, or a table of "
                    + "year and index."
            );
        }

        Dictionary<int, double>? index = trend.Index is null
            ? null
            : ReadIndex(trend.Index, at["index"], scope);
        at["rate"].Checked(trend.Rate, Rate);
        if (since.HasFaults)
        {
            return null;
        }

        if (
            index is not null
            && years.Append(trend.ToYear).Except(index.Keys).Order().ToArray() is [int missing, ..]
        )
        {
            return at["index"]
                .Refuse<Dictionary<int, double>>(
                    $"has no row for the year {missing}. Give one for every year with a claim, "
                        + "and for toYear."
                );
        }

        var factors = years.ToDictionary(
            year => year,
            year =>
                index is null
                    ? Math.Pow(1 + trend.Rate, trend.ToYear - year)
                    : index[trend.ToYear] / index[year]
        );
        return factors.Values.All(factor => factor is >= 1 / MostFactor and <= MostFactor)
            ? factors
            : at.Refuse<Dictionary<int, double>>(
                $"would change some claims by a factor of more than {MostFactor:N0}. Check toYear "
                    + "and the claims' years."
            );
    }

    private static Dictionary<int, double>? ReadIndex(Table table, Field at, ModelScope scope)
    {
        LossRows<double>? rows = LossRows.Read<double>(
            table,
            at,
            new Dating(null, at, CountsYears: false) { FillsYears = false },
            scope,
            ["index"],
            reader =>
                reader.Columns.Required(Index) is { } column
                    ? () => reader.Number(column, Bounds.Positive)
                    : null
        );
        if (
            rows?.Rows.CountBy(row => row.Year).FirstOrDefault(year => year.Value > 1) is
            { Value: > 1 } repeated
        )
        {
            return at.Refuse<Dictionary<int, double>>(
                $"has {repeated.Value} rows for the year {repeated.Key}. Give one index for "
                    + "each year."
            );
        }

        return rows?.Rows.ToDictionary(row => row.Year, row => row.Value);
    }
}
