using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>A claim plus a positive amount.</summary>
internal sealed class ShiftedSeverity(Severity claim, double shift) : Severity
{
    private readonly double largest = Sum(claim.Largest, shift);

    public override Cumulants Cumulants => claim.Cumulants + new Cumulants(shift, 0, 0);

    public override IReadOnlyList<double> Atoms => [.. claim.Atoms.Select(x => Sum(x, shift))];

    public override bool IsDiscrete => claim.IsDiscrete;

    public override IReadOnlyList<Atom> AtomMasses =>
        [.. claim.AtomMasses.Select(atom => atom with { Value = Sum(atom.Value, shift) })];

    public override double Largest => largest;

    public override double TailIndex => claim.TailIndex;

    /// <summary>As a person would write it, so that it falls on a lattice.</summary>
    public static double Sum(double amount, double shift) =>
        Lattice.Tidy(amount + shift, amount + shift);

    public override double Survival(double x) =>
        x switch
        {
            _ when x < shift => 1,
            _ when x >= largest => 0,
            _ => claim.Survival(x - shift),
        };

    public override double InverseSurvival(double probability) =>
        shift + claim.InverseSurvival(probability);

    public override void InvertSurvival(Span<double> values)
    {
        claim.InvertSurvival(values);
        Add(values);
    }

    public override double Integral(double from, double to)
    {
        double sure = Math.Max(Math.Min(to, shift) - from, 0);
        return to > shift ? sure + claim.Integral(Math.Max(from - shift, 0), to - shift) : sure;
    }

    public override void Discretise(double step, Span<double> survival) =>
        DiscretiseByIntegrals(step, survival);

    public override double DrawsFor(double claims) => claim.DrawsFor(claims);

    public override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        claim.SampleClaims(ref stream, claims);
        Add(claims);
    }

    public override void SampleSums(
        ReadOnlySpan<long> counts,
        Span<RandomStream> streams,
        Span<double> sums,
        CancellationToken cancellation
    )
    {
        claim.SampleSums(counts, streams, sums, cancellation);
        for (int trial = 0; trial < counts.Length; trial++)
        {
            sums[trial] += counts[trial] * shift;
        }
    }

    protected override Severity Times(double factor) =>
        claim.Scaled(factor).Shifted(factor * shift);

    private void Add(Span<double> values)
    {
        foreach (ref double value in values)
        {
            value += shift;
        }
    }
}
