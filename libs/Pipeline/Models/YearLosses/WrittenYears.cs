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
        var rows = new YearRows(model.Rows.Count);
        foreach ((int i, YearLoss row) in model.Rows.Index())
        {
            Check(row, model, at["rows"][i]);
            rows.Add(
                row.Year - model.FirstYear,
                units.Number(row.Unit.Length > 0 ? row.Unit : YearUnits.OnlyUnit),
                row.Event.Length > 0 ? YearTableReader.EventKey(row.Event) : (ulong)i,
                YearDates.OfDay(row.Day),
                row.Loss
            );
        }

        if (since.HasFaults)
        {
            return null;
        }

        TextColumn names = units.Sort(rows);
        var sorter = new YearSorter(rows, EventRule.Id, model.Rows[0].HasDay);
        return new NamedYears(
            sorter.Sort((int)model.Years, names.Count, Workers.One),
            names,
            EventDoubt: null
        );
    }

    private static void Check(YearLoss row, YearLossModel model, Field at)
    {
        at["loss"].Required(row.HasLoss, row.Loss, Bounds.Amount);
        at["day"].Checked(row.Day, YearDates.DayOfYear);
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
    }
}
