using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>Policies with the same terms.</summary>
/// <param name="Size">Multiplies a claim before the terms, as a sum insured does.</param>
internal sealed record Policy(Payout Terms, double Size)
{
    public Severity Pays(Severity claim) => claim.Scaled(Size).Paid(Terms);
}

/// <summary>
/// What is paid of a claim that falls on one of several policies, picked by weight.
/// </summary>
internal sealed class PolicyClaim : Severity
{
    // The cost of picking a policy and applying its terms, in plain draws.
    private const int DrawsPerPolicy = 4;

    private readonly Profile profile;
    private readonly double inflation;

    /// <param name="weights">In proportion to the probabilities, with a positive sum.</param>
    public PolicyClaim(Severity groundUp, Policy[] policies, double[] weights)
        : this(new Profile(groundUp, policies, weights), 1) { }

    private PolicyClaim(Profile profile, double inflation)
    {
        this.profile = profile;
        this.inflation = inflation;
    }

    /// <summary>The payments that stay atoms whatever the inflation: 0 and the limits.</summary>
    public IEnumerable<double> FlatLevels =>
        profile.Policies.SelectMany(policy => policy.Terms.FlatLevels).Distinct();

    public override Cumulants Cumulants => Law.Cumulants;

    public override IReadOnlyList<double> Atoms => Law.Atoms;

    public override bool IsDiscrete => Law.IsDiscrete;

    public override IReadOnlyList<Atom> AtomMasses => Law.AtomMasses;

    public override double Largest => Law.Largest;

    public override double TailIndex => Law.TailIndex;

    // A trial inflates its claims and only draws from them, so the law is built on demand.
    private Severity Law => field ??= profile.LawAt(inflation);

    public override double Survival(double x) => Law.Survival(x);

    public override double Integral(double from, double to) => Law.Integral(from, to);

    public override void Discretise(double step, Span<double> survival) =>
        Law.Discretise(step, survival);

    public override ClaimMasses Masses(double step, int points) => Law.Masses(step, points);

    public override Severity Inflated(double factor) =>
        factor switch
        {
            1 => this,
            0 => Discrete.Constant(0),
            _ => new PolicyClaim(profile, factor * inflation),
        };

    public override Severity Within(double above, double atMost) => Law.Within(above, atMost);

    public override double DrawsFor(double claims) =>
        claims * (profile.GroundUp.DrawsFor(1) + DrawsPerPolicy);

    public override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        profile.GroundUp.SampleClaims(ref stream, claims);
        foreach (ref double claim in claims)
        {
            Policy policy = profile.Policies[profile.Picker.Pick(ref stream)];
            claim = policy.Terms.Of(inflation * policy.Size * claim);
        }
    }

    protected override Severity Through(Payout payout) => Law.Paid(payout);

    private sealed record Profile(Severity GroundUp, Policy[] Policies, double[] Weights)
    {
        public AliasTable<int> Picker { get; } =
            new([.. Enumerable.Range(0, Weights.Length)], Weights);

        public Mixture LawAt(double inflation)
        {
            Severity claim = GroundUp.Scaled(inflation);
            return new Mixture(Array.ConvertAll(Policies, policy => policy.Pays(claim)), Weights);
        }
    }
}
