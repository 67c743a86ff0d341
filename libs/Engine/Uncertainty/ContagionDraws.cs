using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Uncertainty;

/// <summary>One line under a draw of the parameters.</summary>
/// <param name="Spread">The squared coefficient of variation of its underlying severity.</param>
internal sealed record DrawnLine(double Count, double Size, double Spread);

internal sealed record DrawnContagion(double Frequency, double Severity, DrawnLine[] Lines);

/// <summary>
/// Draws the parameters of a contagion model. The counts give the frequency contagion, as in <see
/// cref="CountInversion"/>. Given the counts, the years' mean claims give the severity contagion in
/// the same way.
/// </summary>
/// <param name="counts">Of all lines together.</param>
/// <param name="sizes">By line and year.</param>
/// <param name="laws">Each line's fitted underlying severity.</param>
internal sealed class ContagionDraws(
    ContagionFit fit,
    YearCount[] counts,
    YearSummary[][] sizes,
    Severity[] laws,
    double dispersion
)
{
    // A history with more claims is simulated with about this many, and its noise is scaled down.
    private const double MostSimulated = 20_000;
    private const double MostSeverityContagion = 10;

    private readonly double claims = sizes.Sum(line => line.Sum(year => year.Count));

    /// <summary>For moments that came from this many years: a history that has them.</summary>
    public static ContagionDraws OfMoments(
        ContagionFit fit,
        int years,
        Severity[] laws,
        double dispersion
    )
    {
        // Evenly spaced, with the mean 0 and the sample variance 1.
        double[] scores =
        [
            .. Enumerable
                .Range(0, years)
                .Select(t => (t - ((years - 1) / 2.0)) / Math.Sqrt(years * (years + 1) / 12.0)),
        ];
        double count = fit.Lines.Sum(line => line.Count);
        double own = OwnVariance(fit, dispersion);
        double countDeviation =
            count * Math.Sqrt(Math.Max(fit.CountNoise + own + (fit.RawFrequency * (1 + own)), 0));
        double sizeDeviation = Math.Sqrt(Math.Max(fit.LossNoise + fit.RawSeverity, 0));

        YearSummary Year(int line, double score)
        {
            LineFigures figures = fit.Lines[line];
            double squares =
                Math.Max(figures.Count - 1, 0)
                * fit.UnderlyingVariance(line)
                * (1 + (sizeDeviation * sizeDeviation));
            return new YearSummary(
                figures.Count,
                figures.Size * (1 + (sizeDeviation * score)),
                squares
            );
        }

        return new ContagionDraws(
            fit,
            [.. scores.Select((score, t) => new YearCount(t, count + (countDeviation * score)))],
            [
                .. fit.Lines.Select(
                    (_, line) => Array.ConvertAll(scores, score => Year(line, score))
                ),
            ],
            laws,
            dispersion
        );
    }

    /// <param name="years">By line, the same years for each.</param>
    public static ContagionDraws OfYears(
        ContagionFit fit,
        YearSummary[][] years,
        Severity[] laws,
        double dispersion
    ) =>
        new(
            fit,
            [.. years[0].Select((_, t) => new YearCount(t, years.Sum(line => line[t].Count)))],
            years,
            laws,
            dispersion
        );

    public DrawnContagion Next(ref RandomStream stream)
    {
        MixedRate count = CountInversion.Draw(
            counts,
            CountMixture.GammaPoisson,
            YearLuck.Of(counts.Length, ref stream),
            ref stream
        );
        var weights = new double[sizes.Length];
        var noise = new LineNoise[sizes.Length];
        for (int line = 0; line < sizes.Length; line++)
        {
            double seen = sizes[line].Sum(year => year.Count);
            double variance = (1 / seen) + (dispersion / counts.Length);
            weights[line] = seen * variance * Variates.Gamma(ref stream, 1 / variance);
            noise[line] = NoiseOf(line, ref stream);
        }

        YearLuck[] luck = YearLuck.Of(counts.Length, ref stream);
        double observed = SpreadOfYears([
            .. sizes.Select(line => Array.ConvertAll(line, year => year.Mean)),
        ]);
        double severity = Bisection.LeastVariance(
            tried => SpreadOfYears(MeanClaims(noise, luck, tried)) >= observed,
            fit.LossNoise,
            MostSeverityContagion
        );
        double[][] means = MeanClaims(noise, luck, severity);
        double own = OwnVariance(fit, dispersion);
        double allWeights = weights.Sum();
        DrawnLine Line(LineFigures figures, int line) =>
            new(
                count.Rate * weights[line] / allWeights,
                figures.Size / MeanOf(line, means[line]),
                noise[line].Spread
            );

        return new DrawnContagion(
            Math.Max((count.Variance - own) / (1 + own), 0),
            severity,
            [.. fit.Lines.Select(Line)]
        );
    }

    // What the lines' own negative binomial counts add to the squared coefficient of variation of
    // their sum.
    private static double OwnVariance(ContagionFit fit, double dispersion) =>
        dispersion
        * fit.Lines.Sum(line => line.Count * line.Count)
        * fit.CountNoise
        * fit.CountNoise;

    // As multiples of each line's true mean.
    private static double[][] MeanClaims(LineNoise[] noise, YearLuck[] luck, double contagion)
    {
        double[] factors = Array.ConvertAll(luck, year => year.Gamma(contagion));
        return
        [
            .. noise.Select(line =>
                line.Means.Zip(factors, (mean, factor) => mean * factor).ToArray()
            ),
        ];
    }

    // The squared coefficient of variation within the years. NaN if no year has two claims.
    private static double SpreadWithin(YearSummary[] years) =>
        years.Sum(year => year.Squares)
        / years.Sum(year => Math.Max(year.Count - 1, 0) * year.Mean * year.Mean);

    private static YearSummary Simulated(Severity law, int count, ref RandomStream stream)
    {
        double sum = 0;
        double squares = 0;
        double mean = law.Cumulants.Mean;
        for (int i = 0; i < count; i++)
        {
            double excess = (law.Sample(ref stream) / mean) - 1;
            sum += excess;
            squares += excess * excess;
        }

        return count == 0
            ? new YearSummary(0, 1, 0)
            : new YearSummary(count, 1 + (sum / count), squares - (sum * sum / count));
    }

    // Claims from the fitted severity show by what ratio a sample of this size misjudges its
    // spread.
    private LineNoise NoiseOf(int line, ref RandomStream stream)
    {
        YearSummary[] observed = sizes[line];
        double share = Math.Min(MostSimulated / claims, 1);
        var simulated = new YearSummary[observed.Length];
        for (int t = 0; t < observed.Length; t++)
        {
            double count = Math.Max(share * observed[t].Count, Math.Min(observed[t].Count, 2));
            simulated[t] = Simulated(laws[line], (int)Math.Ceiling(count), ref stream);
        }

        double fitted = fit.UnderlyingVariance(line) / Math.Pow(fit.Lines[line].Size, 2);
        double shrinkage = Math.Sqrt(
            simulated.Sum(year => year.Count) / observed.Sum(year => year.Count)
        );
        double spread =
            SpreadWithin(observed) * Math.Pow(fitted / SpreadWithin(simulated), shrinkage);
        spread = double.IsNormal(spread) ? spread : fitted;

        double MeanClaim(YearSummary drawn, YearSummary year) =>
            year.Count > 0
                ? Math.Pow(drawn.Mean, Math.Sqrt(spread / fitted * drawn.Count / year.Count))
                : 1;
        return new LineNoise(spread, [.. simulated.Zip(observed, MeanClaim)]);
    }

    private double MeanOf(int line, double[] means) =>
        sizes[line].Zip(means, (year, mean) => year.Count * mean).Sum()
        / sizes[line].Sum(year => year.Count);

    // Of the years' losses over what their counts lead one to expect. A year weighs less the more
    // noise it has.
    private double SpreadOfYears(double[][] means)
    {
        double[] overall = [.. means.Select((line, l) => MeanOf(l, line))];
        double meanLoss = fit.Lines.Sum(line => line.Loss);
        double spread = 0;
        for (int t = 0; t < counts.Length; t++)
        {
            double expected = 0;
            double loss = 0;
            for (int line = 0; line < sizes.Length; line++)
            {
                double part = sizes[line][t].Count * fit.Lines[line].Size;
                expected += part;
                loss += part * means[line][t] / overall[line];
            }

            spread +=
                expected > 0
                    ? Math.Pow((loss / expected) - 1, 2)
                        / (fit.Severity + (fit.LossNoise * meanLoss / expected))
                    : 0;
        }

        return spread;
    }

    /// <param name="Means">Each year's mean claim with no contagion, over the true mean.</param>
    private sealed record LineNoise(double Spread, double[] Means);
}
