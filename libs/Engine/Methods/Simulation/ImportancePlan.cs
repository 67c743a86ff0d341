using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>
/// Importance sampling by exponential tilting (Glasserman and Li's, for CreditRisk+). A quarter of
/// the trials are plain, which bounds every weight by 4, and the others are centred on the
/// quantiles. A trial's weight depends on its total alone, so shards keep no more than they
/// otherwise would, and contributions at a given total need no correction.
/// </summary>
internal sealed class ImportancePlan
{
    public const int Strata = 4;

    // Trials of one stratum come in runs, so that its tables stay in the cache.
    private const int RunLength = 256;

    // A sum of a few such exponentials is still a double.
    private const int MostExponent = 600;

    // The tilt is sought over so many octaves, in so many bisections, with a derivative over this
    // relative step.
    private const int ThetaOctaves = 40;
    private const int Bisections = 17;
    private const double RelativeStep = 1e-6;

    private readonly Lazy<Stratum[]> strata;

    /// <param name="levels">Rising.</param>
    public ImportancePlan(ILossModel model, double[] levels) =>
        strata = new(() =>
        {
            ITiltable tiltable = model.Tilting.Required;
            double[] aims = [levels[0], levels[levels.Length / 2], levels[^1]];
            var known = aims.Distinct()
                .ToDictionary(
                    level => level,
                    level =>
                        Theta(tiltable, Math.Sqrt(model.Moments.LeastVariance), level)
                            is > 0
                                and double theta
                            ? new Stratum(theta, tiltable.LogMoment(theta), tiltable.Tilted(theta))
                            : new Stratum(0, 0, model.Sampler)
                );
            return [new Stratum(0, 0, model.Sampler), .. aims.Select(level => known[level])];
        });

    /// <summary>The fewest trials that reach every stratum.</summary>
    public static int LeastTrials => Strata * RunLength;

    public static int StratumOf(long trial) => (int)(trial / RunLength % Strata);

    /// <summary>How many of the first so many trials each stratum has.</summary>
    public static long[] Counts(long trials) =>
        [
            .. Enumerable
                .Range(0, Strata)
                .Select(k =>
                    (trials / LeastTrials * RunLength)
                    + Math.Clamp((trials % LeastTrials) - (k * RunLength), 0, RunLength)
                ),
        ];

    public ITrialSampler Sampler(ulong seed) =>
        new MixedSampler(Array.ConvertAll(strata.Value, stratum => stratum.Sampler(seed)));

    /// <summary>
    /// For each trial of a whole sample, its probability over that under the mixture of all strata.
    /// </summary>
    public double[] Weights(TailTrial[] trials)
    {
        long[] counts = Counts(trials.Length);
        Stratum[] all = strata.Value;
        return Array.ConvertAll(trials, trial =>
        {
            double density = 0;
            for (int k = 0; k < Strata; k++)
            {
                density +=
                    counts[k]
                    * Kernel.Exp(
                        Math.Min((all[k].Theta * trial.Total) - all[k].LogMoment, MostExponent)
                    );
            }

            return trials.Length / density;
        });
    }

    // The tilted mean is near the quantile when the large deviations rate, theta psi' - psi, is
    // half the squared normal score.
    private static double Theta(ITiltable model, double deviation, double level)
    {
        double score = Chance.Of(level).NormalScore;
        double high = score / deviation;
        double low = Math.ScaleB(high, -ThetaOctaves);
        for (int i = 0; i < Bisections && double.IsFinite(high) && high > 0; i++)
        {
            double theta = Math.Sqrt(low) * Math.Sqrt(high);
            double log = model.LogMoment(theta);
            double rate =
                ((log - model.LogMoment(theta * (1 - RelativeStep))) * (1 / RelativeStep)) - log;
            (low, high) =
                rate < score * score / 2 && double.IsFinite(rate) ? (theta, high) : (low, theta);
        }

        return double.IsFinite(low) && low > 0 && double.IsFinite(model.LogMoment(low)) ? low : 0;
    }

    private sealed record Stratum(
        double Theta,
        double LogMoment,
        Func<ulong, ITrialSampler> Sampler
    );

    private sealed class MixedSampler(ITrialSampler[] samplers) : ITrialSampler
    {
        public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
        {
            for (int done = 0; done < totals.Length; )
            {
                long trial = firstTrial + done;
                int length = (int)Math.Min(RunLength - (trial % RunLength), totals.Length - done);
                samplers[StratumOf(trial)].Sample(trial, totals.Slice(done, length), cancellation);
                done += length;
            }
        }

        public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation) =>
            samplers[StratumOf(trial)].Replay(trial, losses, cancellation);
    }
}
