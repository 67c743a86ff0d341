using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Calibration;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;

namespace ShockPlatform.Pipeline.Models.Collective;

/// <summary>The factors that take recent years' claims to their final number and amounts.</summary>
internal sealed class Development(Dictionary<int, YearDevelopment> years)
{
    private static readonly Bounds Factor = new(0.01, 100, "a factor");

    public bool HasCounts => years.Values.Any(year => year.HasCount && year.Count != 1);

    /// <param name="period">Null if the claims have no dates, or after a fault.</param>
    public static Development Resolve(IReadOnlyList<YearDevelopment> given, Field at, Years? period)
    {
        var years = new Dictionary<int, YearDevelopment>();
        Bounds observed = period is null
            ? RowDates.AnyYear
            : new Bounds(period.First, period.Last, "an observed year");
        foreach ((int i, YearDevelopment year) in given.Index())
        {
            if (!year.HasYear || !observed.Contains(year.Year))
            {
                string problem = year.HasYear ? $"{year.Year} is not in the period" : "is missing";
                at[i]
                    ["year"]
                    .Report($"{problem}. Give a year from {observed.Least} to {observed.Most}.");
            }
            else if (!years.TryAdd(year.Year, year))
            {
                at[i]["year"].Report($"{year.Year} is repeated. Give each year once.");
            }

            at[i]["count"].Checked(year.HasCount ? year.Count : 1, Factor);
            at[i]["amount"].Checked(year.HasAmount ? year.Amount : 1, Factor);
            if (!year.HasCount && !year.HasAmount)
            {
                at[i].Report("has no factor. Give count, amount or both.");
            }
        }

        return new Development(years);
    }

    public double OfAmounts(int year) =>
        years.GetValueOrDefault(year) is { HasAmount: true } own ? own.Amount : 1;

    /// <summary>
    /// A year with part of its claims reported counts as that part of its exposure. A count that
    /// was multiplied instead would look surer than it is.
    /// </summary>
    public YearCount AsReported(YearCount year) =>
        years.GetValueOrDefault(year.Year) is { HasCount: true } own
            ? year with
            {
                Exposure = year.Exposure / own.Count,
            }
            : year;
}
