using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>
/// What an obligor's conditional PD needs. A copy beside its bucket's others saves two cache misses
/// for each candidate.
/// </summary>
internal readonly record struct PdTerms(double Offset, double Slope, int Direction);

/// <summary>Obligors whose conditional PDs are nearly the same, side by side in memory.</summary>
/// <param name="Box">Null for the loans in default.</param>
internal sealed record Bucket(ClassBox? Box, int[] Obligors, double[] Losses, PdTerms[] Terms)
{
    // A bucket costs about as much as this many candidates that do not default.
    private const double LeastWaste = 3;
    private const int Most = 4096;

    public static Bucket[] Of(RiskClasses classes)
    {
        List<ClassBox> boxes = ClassBox.Cover(classes, sums => sums.Count, Most, LeastWaste);
        var boxOfClass = new int[classes.Count];
        Array.Fill(boxOfClass, boxes.Count);
        foreach ((int b, ClassBox box) in boxes.Index())
        {
            Array.ForEach(box.Members, c => boxOfClass[c] = b);
        }

        return
        [
            .. Enumerable
                .Range(0, classes.Book.Count)
                .Where(i => classes.ClassOf[i] >= 0)
                .GroupBy(i => boxOfClass[classes.ClassOf[i]])
                .Select(members => new Bucket(
                    boxes.ElementAtOrDefault(members.Key),
                    [.. members],
                    [.. members.Select(i => classes.Book.Losses[i])],
                    [.. members.Select(i => TermsOf(classes[classes.ClassOf[i]]))]
                )),
        ];
    }

    private static PdTerms TermsOf(RiskClass one) => new(one.Offset, one.Slope, one.Direction);
}

/// <summary>
/// Draws the factors, and then leaps from one default to the next. Within a bucket the gaps between
/// candidates are geometric at its highest PD, and a candidate defaults with its own PD over that.
/// So the work follows the defaults, and the law is exact.
/// </summary>
internal sealed class ThresholdSampler(
    RiskClasses classes,
    Bucket[] buckets,
    FactorShift shift,
    ulong seed
) : ITrialSampler
{
    private const int MostGaps = 256;
    private const long LossStreams = -3;
    private const long TimeStreams = -4;

    private readonly ThresholdBook book = classes.Book;
    private readonly bool hasPlainLosses = classes.Book is { Laws: null, LossUnit: null };

    public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
    {
        var state = new TrialState(book.Dimension, null);
        for (int i = 0; i < totals.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            totals[i] = Draw(firstTrial + i, state);
        }
    }

    public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Draw(trial, new TrialState(book.Dimension, losses));
        losses.AddRange(classes.Certain);
    }

    /// <summary>
    /// Each default is an event at a uniform time, and one that has happened comes first.
    /// </summary>
    public void ListEvents(long trial, List<EventLoss> events, CancellationToken cancellation)
    {
        var losses = new List<UnitLoss>();
        Replay(trial, losses, cancellation);
        foreach ((int unit, double loss) in losses.Where(one => one.Loss > 0))
        {
            RandomStream stream = OwnStream(TimeStreams, trial, unit);
            events.Add(
                new EventLoss(unit, book.Pds[unit] >= 1 ? 0 : stream.NextUniform(), unit, loss)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Draw(long trial, TrialState state)
    {
        state.Trial = trial;
        state.Scale = shift.Draw(seed, trial, state.Scores);
        Span<double> gaps = stackalloc double[MostGaps + RandomStream.Padding];
        double total = classes.CertainSum;
        for (int b = 0; b < buckets.Length; b++)
        {
            RandomStream stream = new StreamFamily(seed, b).Of(trial);
            total += Draw(buckets[b], state, ref stream, gaps);
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Draw(Bucket bucket, TrialState state, ref RandomStream stream, Span<double> gaps)
    {
        Estimate index = bucket.Box?.Index(state.Scale, state.Scores) ?? default;
        double highest = bucket.Box is null ? 1 : RiskClasses.Phi(index.Value + index.Error);
        if (highest < Special.Tiny)
        {
            return 0;
        }

        bool isMixed = index.Error > 0;
        double lowest = isMixed ? RiskClasses.Phi(index.Value - index.Error) : highest;
        var toGap = new LogKernel(highest < 1 ? 1 / Kernel.LogOnePlus(-highest) : 0);
        int length = bucket.Obligors.Length;
        double sum = 0;
        for (int next = 0; ; )
        {
            // Whole vectors, and about as many gaps as are left.
            int count = Math.Min(
                ((int)((length - next) * highest) | (RandomStream.Padding - 1)) + 1,
                MostGaps
            );
            stream.FillUniform(gaps, count);
            Kernel.Apply(toGap, gaps[..count]);
            foreach (double gap in gaps[..count])
            {
                if (gap >= length - next)
                {
                    return sum;
                }

                int place = next + double.ConvertToIntegerNative<int>(gap);
                next = place + 1;
                double mark = isMixed ? stream.NextUniform() * highest : 0;
                if (mark <= lowest || mark < PdOf(bucket.Terms[place], state))
                {
                    double loss = hasPlainLosses
                        ? bucket.Losses[place]
                        : DrawLoss(bucket.Obligors[place], state.Trial);
                    state.Losses?.Add(new UnitLoss(bucket.Obligors[place], loss));
                    sum += loss;
                }
            }
        }
    }

    private double PdOf(PdTerms terms, TrialState state)
    {
        double score = FactorSpace.Dot(book.Directions[terms.Direction], state.Scores);
        return RiskClasses.Phi((terms.Offset * state.Scale) + (terms.Slope * score));
    }

    private double DrawLoss(int obligor, long trial)
    {
        RandomStream stream = OwnStream(LossStreams, trial, obligor);
        if (book.Laws?[obligor] is Severity law)
        {
            return book.Losses[obligor] * law.Sample(ref stream);
        }

        var split = new SplitLoss(book.Losses[obligor], book.LossUnit);
        return split.Unit * (split.Lower + (stream.NextUniform() < split.UpperShare ? 1 : 0));
    }

    // An obligor's draws stay the same whoever else defaults.
    private RandomStream OwnStream(long family, long trial, int obligor)
    {
        RandomStream ofTrial = new StreamFamily(seed, family).Of(trial);
        return new StreamFamily(ofTrial.NextBits(), 0).Of(obligor);
    }

    private sealed class TrialState(int dimension, List<UnitLoss>? losses)
    {
        public double[] Scores { get; } = new double[dimension];

        /// <summary>Null if only the total is wanted.</summary>
        public List<UnitLoss>? Losses => losses;

        public long Trial { get; set; }

        public double Scale { get; set; }
    }
}
