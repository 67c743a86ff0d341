using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>
/// The cumulants of the sum of two totals under a copula. Those of each total are exact, and the
/// mixed ones come from Hoeffding's formula: Cov(f(X), g(Y)) is the integral of C(u, v) - u v
/// against the rises of f and g.
/// </summary>
/// <param name="Error">The relative error of the standard deviation and the skewness.</param>
internal sealed record PairMoments(Cumulants Cumulants, double Error)
{
    // In normal scores. The error falls as the square of a band's width.
    private const double BandWidth = 0.07;
    private const double Richardson = 3;

    private static readonly Stretches WholeLaw = new(
        1,
        0,
        Ratio: 100,
        Tolerance: 2e-4,
        MostPoints: 1 << 15
    );

    public static PairMoments Of(IAnalyticModel first, IAnalyticModel second, Copula copula)
    {
        Cumulants apart = first.Cumulants + second.Cumulants;
        if (double.IsInfinity(apart.Variance))
        {
            return new PairMoments(apart, 0);
        }

        var x = new Pieces(first);
        var y = new Pieces(second);
        Cumulants fine = Mixed(x.Bands(BandWidth), y.Bands(BandWidth), copula);
        Cumulants coarse = Mixed(x.Bands(2 * BandWidth), y.Bands(2 * BandWidth), copula);
        double varianceStep = (fine.Variance - coarse.Variance) / Richardson;
        double thirdStep = (fine.Third - coarse.Third) / Richardson;
        var sum = new Cumulants(
            apart.Mean,
            Math.Max(apart.Variance + fine.Variance + varianceStep, 0),
            apart.Third + fine.Third + thirdStep
        );

        // What the curves miss of each total's own moments, they may miss of the mixed ones.
        double deviations =
            2 * first.Cumulants.StandardDeviation * second.Cumulants.StandardDeviation;
        double varianceError =
            Math.Abs(varianceStep) + (deviations * (x.VarianceMiss + y.VarianceMiss));
        double deviationError = Math.Min(varianceError / (2 * sum.Variance), 1);
        if (double.IsInfinity(apart.Third) || sum.Variance == 0)
        {
            return new PairMoments(sum, sum.Variance == 0 ? 1 : deviationError);
        }

        double thirdError =
            Math.Abs(thirdStep) + (Math.Abs(fine.Third) * (x.ThirdMiss + y.ThirdMiss));
        double skewnessError =
            thirdError / Math.Pow(sum.StandardDeviation, 3) / (1 + Math.Abs(sum.Skewness));
        return new PairMoments(sum, deviationError + (skewnessError / 3));
    }

    // What dependence adds to the variance and the third moment.
    private static Cumulants Mixed(Band[] first, Band[] second, Copula copula)
    {
        double covariance = 0;
        double coskewness = 0;
        for (int a = 1; a < first.Length; a++)
        {
            for (int b = 1; b < second.Length; b++)
            {
                double excess = copula.Excess(first[a].From, second[b].From);
                double firstRise = first[a].Mean - first[a - 1].Mean;
                double secondRise = second[b].Mean - second[b - 1].Mean;
                covariance += excess * firstRise * secondRise;
                coskewness += excess * secondRise * (first[a].MeanSquare - first[a - 1].MeanSquare);
                coskewness +=
                    excess * firstRise * (second[b].MeanSquare - second[b - 1].MeanSquare);
            }
        }

        return new Cumulants(0, 2 * covariance, 3 * coskewness);
    }

    /// <summary>
    /// A stretch of the unit interval, and the total's moments about its mean there.
    /// </summary>
    private readonly record struct Band(Chance From, double Mean, double MeanSquare);

    /// <param name="Value">Less the mean.</param>
    private readonly record struct Piece(double From, double Mass, double Value);

    /// <summary>A total's law as many small atoms.</summary>
    private sealed class Pieces
    {
        private readonly Piece[] pieces;

        public Pieces(IAnalyticModel model)
        {
            var curve = QuantileCurve.Of(model, WholeLaw, Workers.One);
            double mean = model.Cumulants.Mean + Methods.Analytic.CertainShift.SumOf(model);
            IEnumerable<Piece> onCurve = Enumerable
                .Range(1, curve.Losses.Count - 1)
                .Select(i => new Piece(
                    curve.Cumulative[i - 1],
                    curve.Cumulative[i] - curve.Cumulative[i - 1],
                    ((curve.Losses[i - 1] + curve.Losses[i]) / 2) - mean
                ));
            var beyond = new Piece(
                curve.Cumulative[^1],
                1 - curve.Cumulative[^1],
                curve.Losses[^1] - mean
            );
            pieces = [.. onCurve.Append(beyond).Where(piece => piece.Mass > 0)];
            Cumulants exact = model.Cumulants;
            VarianceMiss = exact.Variance > 0 ? Math.Abs((Moment(2) / exact.Variance) - 1) : 0;
            ThirdMiss =
                exact.Variance > 0
                    ? Math.Abs(Moment(3) - exact.Third)
                        / (Math.Abs(exact.Third) + Math.Pow(exact.StandardDeviation, 3))
                    : 0;
        }

        /// <summary>As a share of the exact one.</summary>
        public double VarianceMiss { get; }

        public double ThirdMiss { get; }

        /// <summary>Each is about this wide in normal scores, or one whole piece.</summary>
        public Band[] Bands(double width) =>
            [
                .. pieces
                    .GroupBy(piece =>
                        Math.Floor(Chance.Of(piece.From + (piece.Mass / 2)).NormalScore / width)
                    )
                    .Select(band => BandOf([.. band])),
            ];

        private static Band BandOf(Piece[] some)
        {
            double mass = some.Sum(piece => piece.Mass);
            return new Band(
                Chance.Of(some[0].From),
                some.Sum(piece => piece.Mass * piece.Value) / mass,
                some.Sum(piece => piece.Mass * piece.Value * piece.Value) / mass
            );
        }

        private double Moment(int order) =>
            pieces.Sum(piece => piece.Mass * Math.Pow(piece.Value, order));
    }
}
