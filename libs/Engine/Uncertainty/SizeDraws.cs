using MathNet.Numerics.LinearAlgebra;
using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Uncertainty;

/// <summary>
/// Draws a severity's parameters. A refit to resampled claims follows any ridge or boundary of the
/// likelihood, but on few claims its tail is too light too often. So a short Metropolis walk then
/// takes it to the posterior of the true sample, under a prior that is flat in the searched
/// coordinates.
/// </summary>
internal sealed class SizeDraws(SizeFit fit, ClaimSample sample, CancellationToken cancellation)
{
    // With more claims the refit and the posterior agree.
    private const int MostClaimsWalked = 5000;
    private const int StepsPerParameter = 20;

    // Roberts, Gelman and Gilks's step, in standard errors, for one parameter.
    private const double Stride = 2.4;

    // Along the ridge of a truncated law, ever more claims lie below the threshold and no recorded
    // figure changes. A draw stays within this many claims for each recorded one, or this multiple
    // of the fit's.
    private const double MostUnseen = 1000;
    private const double MostUnseenOverFitted = 10;

    private readonly Maximum best = fit.Maximum!;
    private readonly double mostClaims = Math.Max(
        MostUnseen * sample.Count,
        MostUnseenOverFitted * sample.GroundUpCount(fit.Law)
    );

    /// <summary>
    /// Null if the refit does not converge, and the likelihood is too flat for a walk.
    /// </summary>
    public double[]? Next(ref RandomStream stream)
    {
        Maximum? refit = Refit(sample.Resampled(ref stream));
        if (refit is not null && sample.Count > MostClaimsWalked)
        {
            return refit.Values;
        }

        bool canStart = refit is not null && double.IsFinite(LogPosterior(refit.Values));
        Maximum start = canStart ? refit! : best;
        Maximum guide = start.Remark is null ? start : best;
        return guide.Remark is null
            ? Walk(start.Values, guide.Covariance!, ref stream)
            : refit?.Values;
    }

    /// <summary>The same family fitted to other claims. Null if that does not converge.</summary>
    public Maximum? Refit(ClaimSample other)
    {
        Parameter[] fromBest =
        [
            .. best.Parameters.Select((parameter, i) => parameter with { Start = best.Values[i] }),
        ];
        return SizeFit.Of(fit.Family with { Parameters = fromBest }, other, cancellation).Maximum;
    }

    private double[] Walk(double[] values, Matrix<double> covariance, ref RandomStream stream)
    {
        Matrix<double> root =
            ((covariance + covariance.Transpose()) / 2).Cholesky().Factor
            * (Stride / Math.Sqrt(values.Length));
        double height = LogPosterior(values);
        for (int step = 0; step < StepsPerParameter * values.Length; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] proposal = Moved(values, root, ref stream);
            double proposed = LogPosterior(proposal);
            if (Math.Log(stream.NextUniform()) < proposed - height)
            {
                values = proposal;
                height = proposed;
            }
        }

        return values;
    }

    private double[] Moved(double[] values, Matrix<double> root, ref RandomStream stream)
    {
        var scores = new double[values.Length];
        var moved = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            scores[i] = stream.NextNormal();
            double shift = 0;
            for (int j = 0; j <= i; j++)
            {
                shift += root[i, j] * scores[j];
            }

            moved[i] = best.Parameters[i].IsPositive
                ? values[i] * Math.Exp(shift)
                : values[i] + shift;
        }

        return moved;
    }

    private double LogPosterior(double[] values)
    {
        if (
            best
                .Parameters.Where(
                    (parameter, i) => values[i] < parameter.Least || values[i] > parameter.Most
                )
                .Any()
        )
        {
            return double.NegativeInfinity;
        }

        Severity law = fit.Family.Law(values);
        double height = sample.LogLikelihood(law, fit.Family.LogDensity(values));
        return double.IsFinite(height) && sample.GroundUpCount(law) <= mostClaims
            ? height
            : double.NegativeInfinity;
    }
}
