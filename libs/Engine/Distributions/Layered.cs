using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// What a contract pays of a claim. Each flat stretch of the payout makes an atom.
/// </summary>
internal sealed class Layered(Severity claim, Payout payout) : Severity
{
    // Far from 0, the ends of a stretch this thin are too roughly rounded to give its width.
    private const double ThinStretch = 1e-8;

    private readonly Lazy<Cumulants> cumulants = new(() =>
        MomentsOf(claim, payout).Cumulants with
        {
            Mean = payout.MeanOf(claim),
        }
    );

    public override Cumulants Cumulants => cumulants.Value;

    public override IReadOnlyList<double> Atoms => [.. AtomMasses.Select(atom => atom.Value)];

    public override bool IsDiscrete => claim.IsDiscrete || AtomMasses.Sum(atom => atom.Mass) >= 1;

    public override IReadOnlyList<Atom> AtomMasses
    {
        get
        {
            // An atom at the start of a flat stretch is left out of the stretch's mass, and so
            // counted by itself.
            IEnumerable<Atom> flats = payout
                .Stretches.Where(stretch => stretch.Slope == 0)
                .Select(stretch => new Atom(
                    stretch.Level,
                    claim.Survival(stretch.From)
                        - (double.IsFinite(stretch.To) ? claim.Survival(stretch.To) : 0)
                ));
            IEnumerable<Atom> own = claim
                .AtomMasses.Where(atom =>
                    atom.Value == 0 || payout.SlopeFrom(Math.BitDecrement(atom.Value)) > 0
                )
                .Select(atom => atom with { Value = payout.Tidily(atom.Value) });
            return [.. flats.Concat(own).Where(atom => atom.Mass > 0)];
        }
    }

    public override double Largest => payout.Of(claim.Largest);

    public override double TailIndex =>
        payout.FinalSlope > 0 ? claim.TailIndex : double.PositiveInfinity;

    public override double Survival(double x)
    {
        if (x < 0)
        {
            return 1;
        }

        double amount = payout.AmountPaying(x);
        return double.IsFinite(amount) ? claim.Survival(amount) : 0;
    }

    public override double InverseSurvival(double probability) =>
        payout.Of(claim.InverseSurvival(probability));

    public override double Integral(double from, double to) => Integral(claim.Integral, from, to);

    public override SurvivalIntegral IntegralsInTurn()
    {
        SurvivalIntegral ofClaim = claim.IntegralsInTurn();
        return (from, to) => Integral(ofClaim, from, to);
    }

    public override void Discretise(double step, Span<double> survival) =>
        DiscretiseByIntegrals(step, survival);

    public override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        claim.SampleClaims(ref stream, claims);
        foreach (ref double amount in claims)
        {
            amount = payout.Of(amount);
        }
    }

    private static LayerMoments MomentsOf(Severity claim, Payout payout) =>
        payout
            .Stretches.Where(stretch => stretch.Slope > 0)
            .Aggregate(default(LayerMoments), (sum, stretch) =>
                sum
                + claim
                    .MomentsBetween(stretch.From, stretch.To)
                    .Lifted(stretch.Level, stretch.Slope)
            );

    private double Integral(SurvivalIntegral ofClaim, double from, double to)
    {
        double start = payout.AmountPaying(from);
        double end = double.IsFinite(to) ? payout.AmountPaying(to) : to;
        return end - start < ThinStretch * start
            ? (to - from) * claim.Survival((start + end) / 2)
            : payout.MeanBetween(ofClaim, start, end);
    }
}
