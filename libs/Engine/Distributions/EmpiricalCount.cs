using System.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>Finitely many counts, each with its probability.</summary>
internal class EmpiricalCount : Frequency
{
    private readonly Discrete law;

    // By rising count.
    private readonly Atom[] terms;
    private readonly Atom[] derivative;

    /// <param name="weights">In proportion to the probabilities, with a positive sum.</param>
    public EmpiricalCount(IReadOnlyList<double> counts, IReadOnlyList<double> weights)
    {
        law = new Discrete(counts, weights);
        terms =
        [
            .. law
                .AtomMasses.GroupBy(
                    atom => atom.Value,
                    (count, same) => new Atom(count, same.Sum(atom => atom.Mass))
                )
                .OrderBy(atom => atom.Value),
        ];
        derivative =
        [
            .. terms
                .Where(term => term.Value > 0)
                .Select(term => new Atom(
                    term.Value - 1,
                    term.Value * term.Mass / law.Cumulants.Mean
                )),
        ];
    }

    public override Cumulants Cumulants => law.Cumulants;

    private Severity Positive => field ??= law.Within(0, double.PositiveInfinity);

    public override Complex LogGenerating(Complex drift) => LogPolynomial(terms, drift);

    public override Complex PalmFactor(Complex drift) =>
        derivative.Length == 0
            ? 1
            : Complex.Exp(LogPolynomial(derivative, drift) - LogGenerating(drift));

    public override double[] Compound(ClaimMasses claim, CancellationToken cancellation) =>
        Horner(terms, claim, cancellation);

    public override double[] CompoundOthers(ClaimMasses claim, CancellationToken cancellation) =>
        Horner(derivative, claim, cancellation);

    public override Frequency? Scaled(double factor) =>
        factor switch
        {
            _ when factor == 1 || derivative.Length == 0 => this,
            < 1 => new ZeroModified(this, 1 - (factor * law.Survival(0))),
            _ => null,
        };

    public override long Sample(ref RandomStream stream) => (long)law.Sample(ref stream);

    public override double DrawPositive(ref RandomStream stream) => Positive.Sample(ref stream);

    // The lowest power is taken out, so that the rest cannot underflow.
    private static Complex LogPolynomial(Atom[] terms, Complex drift)
    {
        Complex log = Special.LogOnePlus(drift);
        Complex sum = terms[^1].Mass;
        for (int i = terms.Length - 2; i >= 0; i--)
        {
            double gap = terms[i + 1].Value - terms[i].Value;
            sum = terms[i].Mass + (sum * (gap == 1 ? 1 + drift : Complex.Exp(gap * log)));
        }

        return (terms[0].Value * log) + Logs.Floored(sum);
    }

    private static double[] Horner(Atom[] terms, ClaimMasses claim, CancellationToken cancellation)
    {
        var sum = new double[claim.Points];
        for (int i = terms.Length - 1; i >= 0; i--)
        {
            sum[0] += terms[i].Mass;
            long gap = (long)(terms[i].Value - (i > 0 ? terms[i - 1].Value : 0));
            sum = Series.Multiply(
                sum,
                new Binomial(gap, 1).Compound(claim, cancellation),
                cancellation
            );
        }

        return sum;
    }
}
