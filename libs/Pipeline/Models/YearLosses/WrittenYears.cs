using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Models.YearLosses;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Models.YearLosses;

/// <summary>The rows of a year loss table that a job lists itself.</summary>
internal static class WrittenYears
{
    /// <summary>Null after a fault.</summary>
    public static NamedYears? Read(YearLossModel model, Field at)
    {
        FaultMark since = at.Mark();
        at["years"].Required(model.HasYears, model.Years, YearCount.Years);
        if (model.Losses is not null || model.HasSamples)
        {
            at["rows"].Report("stands in place of losses and samples. Keep one or the other.");
        }

        if (since.HasFaults)
        {
            return null;
        }

        var units = new YearUnits();
        YearRow[] rows = [.. model.Rows.Select((_, i) => Read(model, i, units, at["rows"][i]))];
        if (since.HasFaults)
        {
            return null;
        }

        TextColumn names = units.Sort(rows);
        var sorter = new YearSorter(rows, rows.Length, EventRule.Id, model.Rows[0].HasDay);
        return new NamedYears(
            sorter.Sort((int)model.Years, names.Count, Workers.One),
            names,
            EventDoubt: null
        );
    }

    private static YearRow Read(YearLossModel model, int index, YearUnits units, Field at)
    {
        YearLoss row = model.Rows[index];
        at["year"]
            .Required(
                row.HasYear,
                row.Year,
                new Bounds(model.FirstYear, model.FirstYear + model.Years - 1, "a year")
            );
        if (row.HasDay != model.Rows[0].HasDay)
        {
            at["day"].Report("is given in some rows only. Give it in all or in none.");
        }

        return new YearRow(
            row.Year - model.FirstYear,
            units.Number(row.Unit.Length > 0 ? row.Unit : YearUnits.OnlyUnit),
            row.Event.Length > 0 ? YearTableReader.EventKey(row.Event) : (ulong)index,
            YearDates.OfDay(at["day"].Checked(row.Day, YearDates.DayOfYear)),
            at["loss"].Required(row.HasLoss, row.Loss, Bounds.Amount)
        );
    }
}
