using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CoupledCounts;
using ShockPlatform.Engine.Models.PointProcesses;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Models.CoupledCounts;
using ShockPlatform.Pipeline.Queries;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.PointProcesses;

/// <summary>
/// The correlation of a point process's counts in two windows, which has a formula.
/// </summary>
/// <param name="others">Those of the model of its totals.</param>
internal sealed class ProcessQueries(PointProcess process, UnitLookup units, QueryBinder? others)
{
    public Answer? Bind(Query query, Field at) =>
        query.WindowCorrelation is { } windows
            ? Correlation(windows, at)
            : others?.Invoke(query, at);

    private Answer? Correlation(WindowCorrelationQuery query, Field at)
    {
        if (TimeWindows.Pair(query, units, process.Horizon, at) is not [var a, var b] windows)
        {
            return null;
        }

        if (Array.FindIndex(windows, window => !(process.Mean(window) > 0)) is >= 0 and var empty)
        {
            return at["windows"]
                [empty]
                .Refuse<Answer>("can hold no event, so its count has no correlation.");
        }

        bool isCheap =
            process.Coupled is null || new CountUnitLaws(process.Coupled).IsCheap(a.Unit, b.Unit);
        return isCheap
            ? context => new Estimate(
                process.Correlation(a, b, context.Cancellation),
                CountQueries.CorrelationError
            )
            : null;
    }
}
