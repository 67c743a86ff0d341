using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// A law with a density, and perhaps atoms, given that the claim is above one amount and at most
/// another. A negative lower end keeps the claims of 0.
/// </summary>
internal sealed class Truncated : Severity
{
    // With a smaller chance of keeping a claim, inversion is quicker.
    private const double LeastAcceptance = 0.05;

    // The cost of one claim, in plain draws.
    private const int DrawsPerClaim = 20;

    private readonly Severity claim;
    private readonly double above;
    private readonly double atMost;
    private readonly double beyond;
    private readonly double chance;
    private readonly double least;
    private readonly Lazy<Cumulants> cumulants;

    public Truncated(Severity claim, double above, double atMost)
    {
        this.claim = claim;
        this.above = Math.Max(above, 0);
        this.atMost = atMost;
        beyond = double.IsFinite(atMost) ? claim.Survival(atMost) : 0;
        chance = (above < 0 ? 1 : claim.Survival(above)) - beyond;
        least = claim.Atoms.Contains(above) ? Math.BitIncrement(above) : this.above;
        AtomMasses =
        [
            .. claim
                .AtomMasses.Where(atom => atom.Value > above && atom.Value <= atMost)
                .Select(atom => atom with { Mass = atom.Mass / chance }),
        ];
        cumulants = new(() =>
        {
            LayerMoments moments = double.IsFinite(atMost)
                ? LayerMoments.Of(this, this.above, atMost)
                : claim.MomentsBetween(this.above, atMost).Times(1 / chance);
            return moments.Cumulants with { Mean = Integral(0, double.PositiveInfinity) };
        });
    }

    public override Cumulants Cumulants => cumulants.Value;

    public override IReadOnlyList<double> Atoms => [.. AtomMasses.Select(atom => atom.Value)];

    public override IReadOnlyList<Atom> AtomMasses { get; }

    public override bool IsDiscrete => claim.IsDiscrete;

    public override double Largest => Math.Min(atMost, claim.Largest);

    public override double TailIndex =>
        double.IsFinite(atMost) ? double.PositiveInfinity : claim.TailIndex;

    public override double Survival(double x) =>
        x switch
        {
            _ when x < above => 1,
            _ when x >= atMost => 0,
            _ => (claim.Survival(x) - beyond) / chance,
        };

    public override double InverseSurvival(double probability) =>
        Math.Clamp(claim.InverseSurvival(beyond + (probability * chance)), least, atMost);

    public override double Integral(double from, double to)
    {
        double sure = Math.Max(Math.Min(to, above) - from, 0);
        double start = Math.Max(from, above);
        double end = Math.Min(to, atMost);
        if (!(end > start))
        {
            return sure;
        }

        double cutOff = beyond > 0 ? beyond * (end - start) : 0;
        return sure + (Math.Max(claim.Integral(start, end) - cutOff, 0) / chance);
    }

    public override void Discretise(double step, Span<double> survival) =>
        DiscretiseByIntegrals(step, survival);

    // Rejection uses the law's own sampler, which may be far quicker than its inverse.
    public override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        foreach (ref double amount in claims)
        {
            do
            {
                amount =
                    chance > LeastAcceptance
                        ? claim.Sample(ref stream)
                        : InverseSurvival(stream.NextUniform());
            } while (amount < least || amount > atMost);
        }
    }

    public override double DrawsFor(double claims) => DrawsPerClaim * claims;
}
