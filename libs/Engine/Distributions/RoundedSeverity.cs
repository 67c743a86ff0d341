using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>A claim moved to the multiples of a unit.</summary>
internal sealed class RoundedSeverity : Severity
{
    // Beyond this many units, rounding is taken as a shift. That is off by about its inverse
    // square, in a tail's share.
    private const int MostCells = 1 << 14;

    // Beyond it, adding 1 may not change a double.
    private const double MostWhole = 1e15;

    // A grid up to this much coarser than the unit is summed exactly.
    private const int MostUnitsPerCell = 16;

    // The cost of one claim, in plain draws.
    private const int DrawsPerClaim = 20;

    // More than the rounding of a product.
    private const double Nudge = 4e-15;

    private readonly Severity claim;
    private readonly double unit;
    private readonly RoundingRule rule;
    private readonly bool keepsPositive;
    private readonly Lazy<Cumulants> cumulants;

    /// <param name="keepsPositive">A positive claim becomes at least one unit.</param>
    public RoundedSeverity(
        Severity claim,
        double unit,
        RoundingRule rule,
        bool keepsPositive = false
    )
    {
        this.claim = claim;
        this.unit = unit;
        this.rule = rule;
        this.keepsPositive = keepsPositive && rule != RoundingRule.Stochastic;
        cumulants = new(SumCumulants);
    }

    public override Cumulants Cumulants => cumulants.Value;

    /// <summary>The unit stands for all of its multiples.</summary>
    public override IReadOnlyList<double> Atoms => [unit];

    public override bool IsConstant => false;

    public override double Largest => unit * (Math.Floor(claim.Largest / unit) + 1);

    // How far rounding moves a claim on average, in units.
    private double Shift =>
        rule switch
        {
            RoundingRule.Up => 0.5,
            RoundingRule.Down => -0.5,
            _ => 0,
        };

    public override double TailIndex => claim.TailIndex;

    public override Severity? Itemised => field ??= List();

    public override double Survival(double x) =>
        x < 0 ? 1 : Above(Math.Floor(Lattice.Snap(x / unit)));

    public override double Integral(double from, double to)
    {
        double start = Lattice.Snap(from / unit);
        double end = Math.Min(Lattice.Snap(to / unit), Largest / unit);
        double summedTo = Math.Min(end, Math.Floor(start) + MostCells);
        double sum = 0;
        for (double k = Math.Floor(start); k < summedTo && start < MostWhole; k++)
        {
            sum += unit * Above(k) * (Math.Min(k + 1, end) - Math.Max(k, start));
        }

        return summedTo < end
            ? sum + claim.Integral((summedTo - Shift) * unit, (end - Shift) * unit)
            : sum;
    }

    // A coarser grid only guides the search for the quantile, so the shift serves there.
    public override void Discretise(double step, Span<double> survival)
    {
        if (rule == RoundingRule.Stochastic && step >= unit)
        {
            claim.Discretise(step, survival);
        }
        else if (step <= MostUnitsPerCell * unit)
        {
            DiscretiseByIntegrals(step, survival);
        }
        else
        {
            for (int k = 0; k < survival.Length; k++)
            {
                survival[k] =
                    claim.Integral(
                        Math.Max((k * step) - (Shift * unit), 0),
                        ((k + 1) * step) - (Shift * unit)
                    ) / step;
            }

            survival[0] = Math.Min(Integral(0, step) / step, 1);
        }
    }

    public override double DrawsFor(double claims) => DrawsPerClaim * claims;

    public override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        claim.SampleClaims(ref stream, claims);
        foreach (ref double amount in claims)
        {
            double position = Lattice.Snap(amount / unit);
            double multiple = rule switch
            {
                RoundingRule.Stochastic => Math.Floor(position)
                    + (stream.NextUniform() < position - Math.Floor(position) ? 1 : 0),
                RoundingRule.Up => Math.Ceiling(position),
                RoundingRule.Nearest => Math.Floor(Lattice.Snap(position + 0.5)),
                _ => Math.Floor(position),
            };
            amount = unit * (keepsPositive && amount > 0 ? Math.Max(multiple, 1) : multiple);
        }
    }

    // Null if there are too many values.
    private Discrete? List()
    {
        double last = Math.Round(Largest / unit);
        if (last > MostCells)
        {
            return null;
        }

        double[] above = [1, .. Enumerable.Range(0, (int)last).Select(k => Above(k)), 0];
        return new Discrete(
            [.. Enumerable.Range(0, (int)last + 1).Select(k => Lattice.Multiple(k, unit))],
            [.. above.Zip(above.Skip(1), (from, next) => from - next)]
        );
    }

    // P(more than k units). The thresholds are moved by dust, so that an atom on one falls on the
    // right side.
    private double Above(double k) =>
        keepsPositive && k == 0
            ? claim.Survival(0)
            : rule switch
            {
                RoundingRule.Stochastic => claim.Integral(k * unit, (k + 1) * unit) / unit,
                RoundingRule.Up => claim.Survival(k * unit * (1 + Nudge)),
                _ => claim.Survival((k + 0.5 - Shift) * unit * (1 - Nudge)),
            };

    private Cumulants SumCumulants()
    {
        double lastAtom = claim.Atoms.DefaultIfEmpty().Max() / unit;
        double cells = Math.Min(
            Math.Round(Largest / unit),
            Math.Ceiling(Math.Clamp(lastAtom + 1, MostCells, Limits.MostGridPoints))
        );
        var cell = new LayerMoments(unit, unit * unit, unit * unit * unit);
        LayerMoments sum = default;
        for (int k = 0; k < cells; k++)
        {
            sum += cell.Lifted(k * unit, 1).Times(Above(k));
        }

        if (cells * unit < claim.Largest)
        {
            sum += claim
                .MomentsBetween((cells - Shift) * unit, double.PositiveInfinity)
                .Lifted(cells * unit, 1);
        }

        return rule == RoundingRule.Stochastic
            ? sum.Cumulants with
            {
                Mean = claim.Cumulants.Mean,
            }
            : sum.Cumulants;
    }
}
