using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;

namespace ShockPlatform.Tests.Engine.Models.CreditThreshold;

internal sealed record Loan(int Loss, double Pd, double Correlation, int Factor = 0);

/// <summary>
/// The threshold model of a small book with whole losses, by convolving the loans one by one at
/// Gauss-Legendre nodes.
/// </summary>
/// <param name="between">The correlation of the factors 0 and 1.</param>
internal sealed class ThresholdReference(
    Loan[] loans,
    double freedom = double.PositiveInfinity,
    double between = 1
)
{
    public double[] Law => field ??= LawWithout(-1);

    public double Moment(int order, double centre = 0) =>
        Law.Select((mass, loss) => mass * Math.Pow(loss - centre, order)).Sum();

    public int ValueAtRisk(double level) =>
        Enumerable.Range(0, Law.Length).First(loss => Law[..(loss + 1)].Sum() >= level);

    public double ExpectedShortfall(double level) =>
        InTail([.. Law.Select((mass, loss) => mass * loss)], level);

    public double ShortfallOf(int loan, double level) =>
        loans[loan].Loss * InTail(LawWithout(loan), level);

    public double ValueAtRiskOf(int loan, double level) =>
        loans[loan].Loss * LawWithout(loan)[ValueAtRisk(level)] / Law[ValueAtRisk(level)];

    private static Node[] Rule(double from, double to, int order, Func<double, double> density)
    {
        var rule = new GaussLegendreRule(from, to, order);
        return
        [
            .. rule.Abscissas.Zip(rule.Weights, (x, weight) => new Node(x, weight * density(x))),
        ];
    }

    private double InTail(double[] masses, double level)
    {
        int quantile = ValueAtRisk(level);
        double share = (Law[..(quantile + 1)].Sum() - level) / Law[quantile];
        return (masses[(quantile + 1)..].Sum() + (share * masses[quantile])) / (1 - level);
    }

    // With a loan's number: the joint probabilities of each total and that loan's default.
    private double[] LawWithout(int defaulter)
    {
        bool isNormal = double.IsInfinity(freedom);
        Node[] normal = Rule(-8, 8, between == 1 ? 128 : 64, x => Normal.PDF(0, 1, x));
        Node[] others = between == 1 ? [new(0, 1)] : normal;
        Node[] scales = isNormal
            ? [new(1, 1)]
            : Rule(0, 4.5, 96, s => 2 * s * freedom * ChiSquared.PDF(freedom, freedom * s * s));
        double[] thresholds =
        [
            .. loans.Select(loan =>
                isNormal ? Normal.InvCDF(0, 1, loan.Pd) : StudentQuantile(loan.Pd)
            ),
        ];
        var law = new double[loans.Sum(loan => loan.Loss) + 1];
        foreach (
            (Node first, Node second, Node scale) in from a in normal
            from b in others
            from s in scales
            select (a, b, s)
        )
        {
            double[] factors =
            [
                first.Value,
                (between * first.Value) + (Math.Sqrt(1 - (between * between)) * second.Value),
            ];
            var given = new double[law.Length];
            given[0] = first.Weight * second.Weight * scale.Weight;
            foreach ((int i, Loan loan) in loans.Index())
            {
                double pd = Normal.CDF(
                    0,
                    1,
                    (
                        (thresholds[i] * scale.Value)
                        - (Math.Sqrt(loan.Correlation) * factors[loan.Factor])
                    ) / Math.Sqrt(1 - loan.Correlation)
                );
                for (int loss = given.Length - 1; loss >= 0; loss--)
                {
                    given[loss] =
                        (i == defaulter ? 0 : (1 - pd) * given[loss])
                        + (loss >= loan.Loss ? pd * given[loss - loan.Loss] : 0);
                }
            }

            law = [.. law.Zip(given, (a, b) => a + b)];
        }

        return law;
    }

    private double StudentQuantile(double pd) =>
        MathNet.Numerics.RootFinding.Brent.FindRoot(
            x => StudentT.CDF(0, 1, freedom, x) - pd,
            -100,
            100,
            1e-13,
            500
        );

    private sealed record Node(double Value, double Weight);
}
