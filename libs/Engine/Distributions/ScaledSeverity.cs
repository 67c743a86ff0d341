using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>A claim times a positive number.</summary>
internal sealed class ScaledSeverity(Severity claim, double scale) : Severity
{
    public override Cumulants Cumulants => claim.Cumulants.Times(scale);

    public override IReadOnlyList<double> Atoms => [.. claim.Atoms.Select(value => scale * value)];

    public override bool IsDiscrete => claim.IsDiscrete;

    public override IReadOnlyList<Atom> AtomMasses =>
        [.. claim.AtomMasses.Select(atom => atom with { Value = scale * atom.Value })];

    public override Severity? Itemised =>
        claim.Itemised == claim ? this : claim.Itemised?.Scaled(scale);

    public override double Largest => scale * claim.Largest;

    public override double TailIndex => claim.TailIndex;

    public override bool IsConstant => claim.IsConstant;

    public override double Survival(double x) => claim.Survival(x / scale);

    public override double InverseSurvival(double probability) =>
        scale * claim.InverseSurvival(probability);

    public override void InvertSurvival(Span<double> values)
    {
        claim.InvertSurvival(values);
        Multiply(values);
    }

    public override double Integral(double from, double to) =>
        scale * claim.Integral(from / scale, to / scale);

    public override SurvivalIntegral IntegralsInTurn()
    {
        SurvivalIntegral ofClaim = claim.IntegralsInTurn();
        return (from, to) => scale * ofClaim(from / scale, to / scale);
    }

    public override void Discretise(double step, Span<double> survival) =>
        claim.Discretise(step / scale, survival);

    public override ClaimMasses Masses(double step, int points) =>
        claim.Masses(step / scale, points);

    public override double DrawsFor(double claims) => claim.DrawsFor(claims);

    public override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        claim.SampleClaims(ref stream, claims);
        Multiply(claims);
    }

    public override void SampleSums(
        ReadOnlySpan<long> counts,
        Span<RandomStream> streams,
        Span<double> sums,
        CancellationToken cancellation
    )
    {
        claim.SampleSums(counts, streams, sums, cancellation);
        Multiply(sums[..counts.Length]);
    }

    protected override Severity Times(double factor) => claim.Scaled(scale * factor);

    private void Multiply(Span<double> values)
    {
        foreach (ref double value in values)
        {
            value *= scale;
        }
    }
}
