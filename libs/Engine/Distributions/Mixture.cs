using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>Each claim comes from one of several laws, picked by weight.</summary>
internal sealed class Mixture : Severity
{
    // The cost of one claim, in plain draws.
    private const int DrawsPerClaim = 20;

    private readonly Severity[] parts;
    private readonly double[] weights;
    private readonly AliasTable<int> table;
    private readonly Lazy<Cumulants> cumulants;

    /// <param name="weights">In proportion to the probabilities, with a positive sum.</param>
    public Mixture(IReadOnlyList<Severity> parts, IReadOnlyList<double> weights)
    {
        double total = CompensatedSum.Of([.. weights]);
        this.parts = [.. parts.Where((_, i) => weights[i] > 0)];
        this.weights = [.. weights.Where(weight => weight > 0).Select(weight => weight / total)];
        table = new AliasTable<int>([.. Enumerable.Range(0, this.parts.Length)], this.weights);
        cumulants = new(() =>
            Cumulants.Mix([.. this.parts.Select(part => part.Cumulants)], this.weights)
        );
    }

    public override Cumulants Cumulants => cumulants.Value;

    public override IReadOnlyList<double> Atoms => [.. parts.SelectMany(part => part.Atoms)];

    public override bool IsDiscrete => parts.All(part => part.IsDiscrete);

    public override IReadOnlyList<Atom> AtomMasses =>
        [
            .. parts.SelectMany(
                (part, i) =>
                    part.AtomMasses.Select(atom => atom with { Mass = weights[i] * atom.Mass })
            ),
        ];

    public override double Largest => parts.Max(part => part.Largest);

    /// <summary>
    /// The body given that it is at most the threshold, and the tail given that it is above.
    /// </summary>
    public static Mixture Spliced(
        Severity body,
        Severity tail,
        double threshold,
        double tailProbability
    ) =>
        new(
            [
                body.Within(-1, threshold),
                tail.Survival(threshold) < 1
                    ? tail.Within(threshold, double.PositiveInfinity)
                    : tail,
            ],
            [1 - tailProbability, tailProbability]
        );

    public override double TailIndex => parts.Min(part => part.TailIndex);

    public override double Survival(double x) => Math.Min(Expect(part => part.Survival(x)), 1);

    public override double Integral(double from, double to) =>
        Expect(part => part.Integral(from, to));

    public override void Discretise(double step, Span<double> survival)
    {
        var own = new double[survival.Length];
        survival.Clear();
        for (int i = 0; i < parts.Length; i++)
        {
            parts[i].Discretise(step, own);
            for (int k = 0; k < own.Length; k++)
            {
                survival[k] += weights[i] * own[k];
            }
        }
    }

    public override ClaimMasses Masses(double step, int points) =>
        ClaimMasses.Mix(parts.Select(part => part.Masses(step, points)), weights, points);

    public override Severity Within(double above, double atMost)
    {
        double[] chances =
        [
            .. parts.Select(part =>
                (above < 0 ? 1 : part.Survival(above))
                - (double.IsFinite(atMost) ? part.Survival(atMost) : 0)
            ),
        ];
        return new Mixture(
            [.. parts.Select((part, i) => chances[i] > 0 ? part.Within(above, atMost) : part)],
            [.. chances.Select((chance, i) => chance * weights[i])]
        );
    }

    public override double DrawsFor(double claims) => DrawsPerClaim * claims;

    public override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        foreach (ref double claim in claims)
        {
            claim = parts[table.Pick(ref stream)].Sample(ref stream);
        }
    }

    protected override Severity Times(double factor) =>
        new Mixture([.. parts.Select(part => part.Scaled(factor))], weights);

    protected override Severity Plus(double amount) =>
        new Mixture([.. parts.Select(part => part.Shifted(amount))], weights);

    protected override Severity Through(Payout payout) =>
        new Mixture([.. parts.Select(part => part.Paid(payout))], weights);

    private double Expect(Func<Severity, double> figure)
    {
        double sum = 0;
        for (int i = 0; i < parts.Length; i++)
        {
            sum += weights[i] * figure(parts[i]);
        }

        return sum;
    }
}
