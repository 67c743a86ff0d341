using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>
/// Importance sampling by exponential tilting (Glasserman and Li's, for CreditRisk+). A quarter of
/// the trials are plain, which bounds every weight by 4, and the others are centred on the
/// quantiles. A trial's weight depends on its total alone, so shards keep no more than they
/// otherwise would, and contributions at a given total need no correction. A model with
/// factors to shift is sampled that way instead, and a trial's weight then follows from its
/// factors.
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
    private readonly Lazy<IShiftedLaws>? shifts;

    /// <param name="levels">Rising.</param>
    public ImportancePlan(ILossModel model, double[] levels)
    {
        double[] aims = [levels[0], levels[levels.Length / 2], levels[^1]];
        strata = new(() => Tilts(model, aims));
        shifts = model.Shifting is { } shiftable ? new(() => shiftable.AimedAt(aims)) : null;
    }

    /// <summary>Trials with one total may have different weights.</summary>
    public bool WeighsFactors => shifts is not null;

    /// <summary>The fewest trials that reach every stratum.</summary>
    public static int LeastTrials => Strata * RunLength;

    public static bool Serves(ILossModel model) =>
        model.Shifting is not null || model.Tilting.Value is not null;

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
        new MixedSampler([
            .. Enumerable
                .Range(0, Strata)
                .Select(k => shifts?.Value.Sampler(k, seed) ?? strata.Value[k].Sampler(seed)),
        ]);

    /// <summary>
    /// For each trial of a whole sample, its probability over that under the mixture of all strata.
    /// </summary>
    public double[] Weights(TailTrial[] trials, ulong seed) =>
        shifts is null ? TiltWeights(trials) : ShiftWeights(shifts.Value, trials, seed);

    private static double[] ShiftWeights(IShiftedLaws laws, TailTrial[] trials, ulong seed)
    {
        long[] counts = Counts(trials.Length);
        var ratios = new double[Strata];
        return Array.ConvertAll(trials, trial =>
        {
            laws.DensityRatios(StratumOf(trial.Trial), seed, trial.Trial, ratios);
            double density = 0;
            for (int k = 0; k < Strata; k++)
            {
                density += counts[k] * ratios[k];
            }

            return trials.Length / density;
        });
    }

    private static Stratum[] Tilts(ILossModel model, double[] aims)
    {
        ITiltable tiltable = model.Tilting.Required;
        var plain = new Stratum(0, 0, model.Sampler);
        Dictionary<double, Stratum> known = aims.Distinct().ToDictionary(level => level, AimedAt);
        return [plain, .. aims.Select(level => known[level])];

        Stratum AimedAt(double level) =>
            Theta(tiltable, Math.Sqrt(model.Moments.LeastVariance), level) is > 0 and double theta
                ? new Stratum(theta, tiltable.LogMoment(theta), tiltable.Tilted(theta))
                : plain;
    }

    private double[] TiltWeights(TailTrial[] trials)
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
