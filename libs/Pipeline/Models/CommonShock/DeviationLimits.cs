using System.Runtime.InteropServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Pipeline.Faults;
using ShockMessage = ShockPlatform.Contracts.V1.CommonShockModel;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>
/// Gives each row the deviation that the model uses: its share of its event's, and no more than a
/// beta law can have.
/// </summary>
internal sealed class DeviationLimits(EventIds ids, Field at)
{
    private const int MostNamed = 10;

    /// <param name="overlap">Null if the rows of an event are independent.</param>
    public void Apply(List<List<TableRow>> tables, ShockMessage model, EventOverlap? overlap)
    {
        if (overlap is not null)
        {
            Share(tables, overlap);
        }

        foreach ((int t, List<TableRow> table) in tables.Index())
        {
            var capped = new List<int>();
            foreach (ref TableRow row in CollectionsMarshal.AsSpan(table))
            {
                if (row.Loss.IsUncertain && !row.Loss.IsBeta)
                {
                    capped.Add(row.Event);
                    row = row with { Loss = row.Loss with { Deviation = row.Loss.MostDeviation } };
                }
            }

            Warn(model.EventTables[t].Unit, capped);
        }
    }

    // The correlated parts add up, and the independent ones add in squares.
    private void Share(List<List<TableRow>> tables, EventOverlap overlap)
    {
        var wholes = new Whole[ids.Count];
        foreach (TableRow row in tables.SelectMany(table => table))
        {
            ref Whole whole = ref wholes[row.Event];
            whole.Mean += row.Loss.Mean;
            whole.Exposure += row.Loss.Exposure;
            whole.Correlated += row.Correlated;
            whole.Squares += Math.Pow(row.Loss.Deviation - row.Correlated, 2);
        }

        foreach (List<TableRow> table in tables)
        {
            foreach (ref TableRow row in CollectionsMarshal.AsSpan(table))
            {
                row = overlap.IsShared(row)
                    ? row with
                    {
                        Loss = wholes[row.Event].ShareOf(row.Loss),
                    }
                    : row;
            }
        }
    }

    private void Warn(string unit, List<int> capped)
    {
        if (capped.Count == 0)
        {
            return;
        }

        string named = string.Join(
            ", event ",
            capped.Take(MostNamed).Select(e => Fault.Quote(ids[e])[1..^1])
        );
        string more = capped.Count > MostNamed ? $" and {capped.Count - MostNamed:N0} more" : "";
        at.Source.Warn(
            WarningCode.Approximated,
            $"For the unit {Fault.Quote(unit)}, no beta law on the exposure has the mean and "
                + $"deviation of event {named}{more}. "
                + "The mean is kept, with the greatest deviation that the exposure allows."
        );
    }

    private struct Whole
    {
        public double Mean;
        public double Exposure;
        public double Correlated;
        public double Squares;

        public readonly EventRow ShareOf(EventRow row)
        {
            double share = Mean > 0 ? row.Mean / Mean : 0;
            return row with
            {
                Exposure = share * Exposure,
                Deviation = share * (Correlated + Math.Sqrt(Squares)),
            };
        }
    }
}
