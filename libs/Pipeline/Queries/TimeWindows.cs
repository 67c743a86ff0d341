using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Events;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Queries;

/// <summary>Checks the windows of a windowCorrelation query.</summary>
internal static class TimeWindows
{
    public static Bounds Within(double horizon) => new(0, horizon, "a time within the horizon,");

    /// <summary>Null after a fault.</summary>
    public static CountWindow[]? Pair(
        WindowCorrelationQuery query,
        UnitLookup units,
        double horizon,
        Field at
    )
    {
        Field list = at["windows"];
        if (query.Windows.Count != 2)
        {
            return list.Refuse<CountWindow[]>(
                "must list two windows, each with a unit, from and to."
            );
        }

        FaultMark since = at.Mark();
        CountWindow[] windows =
        [
            .. query.Windows.Select(
                (window, i) => Resolve(window, units, Within(horizon), list[i])
            ),
        ];
        return since.IsClean ? windows : null;
    }

    private static CountWindow Resolve(TimeWindow window, UnitLookup units, Bounds time, Field at)
    {
        double from = at["from"].Required(window.HasFrom, window.From, time);
        double to = at["to"].Required(window.HasTo, window.To, time);
        if (from >= to)
        {
            at.Report("must end after it starts.");
        }

        return new CountWindow(units.One(window.Unit, at["unit"]) ?? 0, from, to);
    }
}
