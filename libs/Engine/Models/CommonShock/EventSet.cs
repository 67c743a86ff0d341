using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// Event loss tables joined on their events, held by column. Each event is a shock that surely
/// causes all of its rows' losses.
/// </summary>
/// <param name="rates">Yearly, by event.</param>
/// <param name="starts">Where each event's rows begin, and then their number.</param>
/// <param name="firstShock">The first event's number among the model's shocks.</param>
/// <param name="wholes">
/// By event, the one law of its total where its rows are fixed shares of that. Null if all rows are
/// independent.
/// </param>
internal sealed class EventSet(
    double[] rates,
    int[] starts,
    EventRow[] rows,
    int firstShock,
    EventRow[]? wholes = null
)
{
    // The costs in plain draws of a coupled beta loss, which is inverted, and of one on its own.
    private const int DrawsPerQuantile = 1000;
    private const int DrawsPerBeta = 40;

    // So many events repay the panels of a mixture of their own.
    private const int LeastPooled = 20_000;

    public static EventSet Empty { get; } = new([], [0], [], 0);

    public double[] Rates => rates;

    public int FirstShock => firstShock;

    public int Count => rates.Length;

    /// <summary>How many pairs of uncertain losses fall in the same event.</summary>
    public double UncertainPairs { get; } =
        Enumerable
            .Range(0, rates.Length)
            .Where(e =>
                rates[e] > 0 && starts[e + 1] - starts[e] > 1 && wholes?[e].IsUncertain != true
            )
            .Select(e => (double)Uncertain(rows.AsSpan(starts[e]..starts[e + 1])))
            .Sum(count => count * (count - 1) / 2);

    public double ContinuousRate => Active.Where(HasBeta).Sum(e => rates[e]);

    public double LosingRate =>
        CompensatedSum.Of([.. Active.Select(e => rates[e] * ChanceOfLoss(e))]);

    public bool SharesLosses => wholes is not null;

    /// <summary>No loss has secondary uncertainty.</summary>
    public bool IsCertain => Active.All(e => Uncertain(Rows(e)) == 0);

    private IEnumerable<int> Active => Enumerable.Range(0, rates.Length).Where(e => rates[e] > 0);

    public static int Uncertain(ReadOnlySpan<EventRow> rows)
    {
        int count = 0;
        foreach (EventRow row in rows)
        {
            count += row.IsUncertain ? 1 : 0;
        }

        return count;
    }

    public ReadOnlySpan<EventRow> Rows(int index) => rows.AsSpan(starts[index]..starts[index + 1]);

    /// <summary>Whether the event's rows are fixed shares of one uncertain loss.</summary>
    public bool IsShared(int index) => wholes?[index].IsUncertain == true;

    /// <summary>
    /// The independent losses that add up to the event's: its rows, or the one that they share.
    /// </summary>
    public ReadOnlySpan<EventRow> Terms(int index) =>
        IsShared(index) ? wholes.AsSpan(index, 1) : Rows(index);

    public HitStream Stream(int index) => StreamOf(index, Rows(index));

    /// <summary>
    /// For the law of the total alone, since a shared loss belongs to no one unit.
    /// </summary>
    public IEnumerable<HitStream> StreamsOfTerms() =>
        Active.Select(e => StreamOf(e, Terms(e))).Where(stream => stream.Hits.Length > 0);

    /// <summary>What sharing adds to the yearly covariance of two different units.</summary>
    public double SharedCovariance(int unit, int other)
    {
        return Active.Where(IsShared).Sum(e => rates[e] * Deviation(e, unit) * Deviation(e, other));

        double Deviation(int e, int of) =>
            Rows(e).ToArray().Sum(row => row.Unit == of ? row.Deviation : 0);
    }

    public IEnumerable<HitStream> Streams() =>
        Active.Select(Stream).Where(stream => stream.Hits.Length > 0);

    /// <summary>The yearly rate of the events with each number of losses.</summary>
    public IEnumerable<KeyValuePair<int, double>> RatesByLosses() =>
        Active.AggregateBy(
            e =>
                Enumerable
                    .Range(starts[e], starts[e + 1] - starts[e])
                    .Count(row => rows[row].Mean > 0),
            0.0,
            (sum, e) => sum + rates[e]
        );

    /// <summary>Of a year's total, for the orders 1 to 3, if the rows are independent.</summary>
    public double Cumulant(int order) =>
        CompensatedSum.Of([.. Active.Select(e => rates[e] * Moment(e, order))]);

    public double Moment(int index, int order)
    {
        (double mean, double variance, double third) = CumulantsOf(index);
        return order switch
        {
            1 => mean,
            2 => variance + (mean * mean),
            _ => third + (mean * ((3 * variance) + (mean * mean))),
        };
    }

    /// <summary>For certain losses: the yearly sum of exp(theta loss) - 1.</summary>
    public double Growth(double theta) =>
        Active.Sum(e => rates[e] * Special.ExpMinusOne(theta * Moment(e, 1)));

    /// <summary>For certain losses: each rate times exp(theta loss).</summary>
    public EventSet Tilted(double theta) =>
        new(
            [.. rates.Select((rate, e) => rate > 0 ? rate * Math.Exp(theta * Moment(e, 1)) : 0)],
            starts,
            rows,
            firstShock
        );

    public double Squares(int unit) =>
        Active.Sum(e =>
            rates[e]
            * Enumerable
                .Range(starts[e], starts[e + 1] - starts[e])
                .Sum(row =>
                    rows[row].Unit == unit
                        ? (rows[row].Mean * rows[row].Mean) + rows[row].Cumulants.Variance
                        : 0
                )
        );

    public void AddMeans(double horizon, double[] counts, double[] means)
    {
        foreach (int e in Active)
        {
            foreach (EventRow row in Rows(e))
            {
                counts[row.Cell] += horizon * rates[e];
                means[row.Cell] += horizon * rates[e] * row.Mean;
            }
        }
    }

    /// <summary>The losses of the events that have no density.</summary>
    public IEnumerable<double> Atoms() => Active.Where(e => !HasBeta(e)).SelectMany(AtomsOf);

    public Lumps Lumps(double horizon)
    {
        bool IsLump(int e) =>
            !HasBeta(e) || Core.Lumps.IsNearlyConstant(Moment(e, 1), CumulantsOf(e).Variance);
        Lumps Of(int e, double count) => new(count, count * Moment(e, 1), count * Moment(e, 2));
        return Active
            .Where(IsLump)
            .Aggregate(default(Lumps), (sum, e) => sum + Of(e, horizon * rates[e]));
    }

    public double DrawsPerYear(bool isCoupled) =>
        Active.Sum(e =>
            rates[e]
            * (
                (3 * Rows(e).Length)
                + (
                    Uncertain(Terms(e))
                    * (isCoupled && Uncertain(Terms(e)) > 1 ? DrawsPerQuantile : DrawsPerBeta)
                )
            )
        );

    public double AnnualLoss(IEnumerable<int> events) =>
        CompensatedSum.Of([.. events.Select(e => rates[e] * Moment(e, 1))]);

    /// <summary>
    /// For events with at most one uncertain loss: those with a beta law, and those without. Very
    /// many beta laws of one cell stand apart, since their contributions need only their sum.
    /// </summary>
    public EventMixture[] Mixtures(CancellationToken cancellation)
    {
        int[] withBeta = [.. Active.Where(HasBeta)];
        double betaLoss = AnnualLoss(withBeta);
        int?[] pools =
        [
            .. withBeta
                .CountBy(e => OnlyCell(e) ?? -1)
                .Where(cell => cell.Key >= 0 && cell.Value >= LeastPooled)
                .Select(cell => cell.Key),
        ];
        return
        [
            .. Active
                .GroupBy(KindOf)
                .Select(kind => new EventMixture(
                    this,
                    [.. kind],
                    kind.Key,
                    betaLoss,
                    cancellation
                )),
        ];

        EventKind KindOf(int e) =>
            HasBeta(e)
                ? new(IsDiscrete: false, pools.Contains(OnlyCell(e)) ? OnlyCell(e) : null)
                : new(IsDiscrete: true, Pool: null);
    }

    private int? OnlyCell(int index) => Rows(index) is [var only] ? only.Cell : null;

    private Cumulants CumulantsOf(int index)
    {
        Cumulants sum = default;
        foreach (EventRow row in Terms(index))
        {
            sum += row.Cumulants;
        }

        return sum;
    }

    // Only the sum of an event's certain losses need lie on the lattice.
    private double[] AtomsOf(int index) =>
        Uncertain(Terms(index)) == 0 && Moment(index, 1) is var sum
            ? [Rows(index).Length > 1 ? Lattice.Tidy(sum, sum) : sum]
            : [.. Terms(index).ToArray().Select(row => row.IsUncertain ? row.Exposure : row.Mean)];

    private HitStream StreamOf(int index, ReadOnlySpan<EventRow> losses) =>
        new(
            firstShock + index,
            rates[index],
            [
                .. losses
                    .ToArray()
                    .Where(row => row.Mean > 0)
                    .Select(row => new Hit(row.Cell, row.Unit, 1, 1, row.Size)),
            ]
        );

    private bool HasBeta(int index)
    {
        foreach (EventRow row in Terms(index))
        {
            if (row.IsBeta)
            {
                return true;
            }
        }

        return false;
    }

    private double ChanceOfLoss(int index)
    {
        double any = 0;
        foreach (EventRow row in Terms(index))
        {
            any += (1 - any) * row.ChanceOfLoss;
        }

        return any;
    }
}
