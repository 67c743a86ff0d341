using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Models.YearLosses;

/// <summary>A table's years in their own order: trial i is year i.</summary>
internal sealed class TableYears : ITrialSampler
{
    private readonly YearTable table;
    private readonly double[] scales;

    /// <param name="scales">What each unit's losses are multiplied by.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TableYears(YearTable table, double[] scales)
    {
        this.table = table;
        this.scales = scales;
        Totals = new double[table.Years];
        for (int year = 0; year < Totals.Length; year++)
        {
            for (int row = table.Starts[year]; row < table.Starts[year + 1]; row++)
            {
                Totals[year] += LossAt(row);
            }
        }
    }

    public double[] Totals { get; }

    public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation) =>
        Totals.AsSpan((int)firstTrial, totals.Length).CopyTo(totals);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
    {
        for (int row = table.Starts[trial]; row < table.Starts[trial + 1]; row++)
        {
            losses.Add(new UnitLoss(table.Units[row], LossAt(row)));
        }
    }

    /// <summary>Appends a year's events, in the order of their times.</summary>
    /// <param name="yearsBefore">In the horizon.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddEvents(long year, int yearsBefore, int horizon, List<EventLoss> losses)
    {
        int id = 0;
        double time = double.NaN;
        double perYear = 1.0 / horizon;
        for (int row = table.Starts[year]; row < table.Starts[year + 1]; row++)
        {
            id = table.Times[row] == time ? id : losses.Count;
            time = table.Times[row];
            if (LossAt(row) is > 0 and var loss)
            {
                losses.Add(
                    new EventLoss(id, (yearsBefore + time) * perYear, table.Units[row], loss)
                );
            }
        }
    }

    private double LossAt(int row) => table.Losses[row] * scales[table.Units[row]];
}
