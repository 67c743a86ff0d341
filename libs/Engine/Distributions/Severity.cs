using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>A claim size that can be put on a grid.</summary>
internal interface IDiscretisable
{
    /// <summary>
    /// Writes P(Y > k step) for k = 0, 1, ..., where Y is the claim split between its two
    /// neighbouring grid points so as to keep its mean. That is the average of the claim's survival
    /// function over each cell.
    /// </summary>
    void Discretise(double step, Span<double> survival);

    /// <summary>
    /// P(Y = k step). A discrete law gives them directly, since differences lose a small one beside
    /// large ones.
    /// </summary>
    ClaimMasses Masses(double step, int points) => ClaimMasses.ByDifferences(this, step, points);
}

/// <summary>A value with a probability of its own.</summary>
internal readonly record struct Atom(double Value, double Mass);

/// <summary>The law of one claim, which is never negative.</summary>
internal abstract class Severity : IDiscretisable
{
    /// <summary>
    /// Claims are drawn and added in runs of this length, counted from a trial's first.
    /// </summary>
    public const int RunLength = 512;

    // A discretisation ends where the law has no more than this left.
    protected const double NegligibleSurvival = 1e-40;

    public abstract Cumulants Cumulants { get; }

    /// <summary>
    /// The values that have a probability of their own. A law with a density may have some too.
    /// </summary>
    public abstract IReadOnlyList<double> Atoms { get; }

    /// <summary>There is nothing but atoms.</summary>
    public virtual bool IsDiscrete => Atoms.Count > 0;

    public virtual bool IsConstant => IsDiscrete && Atoms.Count == 1;

    public virtual IReadOnlyList<Atom> AtomMasses =>
        [
            .. Atoms
                .Distinct()
                .Select(value => new Atom(
                    value,
                    Survival(Math.BitDecrement(value)) - Survival(value)
                )),
        ];

    /// <summary>
    /// The same law with all of its atoms in <see cref="Atoms"/>. Null if it has too many.
    /// </summary>
    public virtual Severity? Itemised => this;

    /// <summary>No claim is larger.</summary>
    public virtual double Largest => double.PositiveInfinity;

    /// <summary>The moments of this order and above are infinite.</summary>
    public virtual double TailIndex => double.PositiveInfinity;

    /// <summary>P(X > x).</summary>
    public abstract double Survival(double x);

    /// <summary>The least x with P(X > x) at most this probability.</summary>
    public virtual double InverseSurvival(double probability) =>
        Roots.Least(x => Survival(x) <= probability, Math.Min(Largest, Special.Huge));

    /// <summary>
    /// Replaces each u, from 2^-53 to 1 - 2^-53, with its <see cref="InverseSurvival"/>.
    /// </summary>
    public virtual void InvertSurvival(Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = InverseSurvival(value);
        }
    }

    /// <summary>E[X^order], for the orders beyond those of <see cref="Cumulants"/>.</summary>
    public virtual double RawMoment(int order) => Quantiles.Of(this).Moment(order);

    /// <summary>
    /// The integral of the survival function, which is the mean of a claim's part between the two
    /// ends.
    /// </summary>
    public virtual double Integral(double from, double to) => LayerMoments.Of(this, from, to).First;

    /// <summary>The same for neighbouring stretches in rising order, on one thread.</summary>
    public virtual SurvivalIntegral IntegralsInTurn() => Integral;

    /// <summary>The moments of a claim's part between two ends.</summary>
    public virtual LayerMoments MomentsBetween(double from, double to) =>
        LayerMoments.Of(this, from, to);

    public abstract void Discretise(double step, Span<double> survival);

    public virtual ClaimMasses Masses(double step, int points) =>
        ClaimMasses.ByDifferences(this, step, points);

    /// <summary>
    /// Every claim times a factor, which may be 0. The claims come from the same random numbers.
    /// </summary>
    public Severity Scaled(double factor) =>
        factor switch
        {
            1 => this,
            0 => Discrete.Constant(0),
            _ => Times(factor),
        };

    /// <summary>
    /// Every claim times a factor that acts before any policy's terms, as inflation does.
    /// </summary>
    public virtual Severity Inflated(double factor) => Scaled(factor);

    /// <summary>Every claim plus an amount. One that this takes below 0 is 0.</summary>
    public Severity Shifted(double amount) =>
        amount > 0 ? Plus(amount) : Paid(Payout.Layer(Math.Abs(amount), double.PositiveInfinity));

    /// <summary>What a contract pays of each claim.</summary>
    public Severity Paid(Payout payout) =>
        TryPaid(payout) ?? throw new InvalidOperationException("The law has too many atoms.");

    /// <summary>The same, or null if that needs more atoms than can be listed.</summary>
    public Severity? TryPaid(Payout payout) =>
        payout.IsProportional ? Scaled(payout.FinalSlope) : Itemised?.Through(payout);

    /// <summary>
    /// The law given that the claim is above one amount and at most another, which must be
    /// possible.
    /// </summary>
    public virtual Severity Within(double above, double atMost) =>
        new Truncated(this, above, atMost);

    /// <summary>About how many random draws the sum of this many claims takes.</summary>
    public virtual double DrawsFor(double claims) => claims;

    /// <summary>Draws single claims, at most <see cref="RunLength"/>.</summary>
    public virtual void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        foreach (ref double claim in claims)
        {
            claim = stream.NextUniform();
        }

        InvertSurvival(claims);
    }

    public double Sample(ref RandomStream stream)
    {
        Span<double> claim = stackalloc double[1];
        SampleClaims(ref stream, claim);
        return claim[0];
    }

    /// <summary>
    /// Writes, for each trial, the sum of its count of claims. A trial's sum does not depend on the
    /// others in the call.
    /// </summary>
    public virtual void SampleSums(
        ReadOnlySpan<long> counts,
        Span<RandomStream> streams,
        Span<double> sums,
        CancellationToken cancellation
    )
    {
        sums.Clear();
        SampleRuns(counts, streams, new RunSums(sums), cancellation);
    }

    /// <summary>
    /// Draws each trial's count of claims one by one, and hands them over in runs.
    /// </summary>
    public virtual void SampleRuns(
        ReadOnlySpan<long> counts,
        Span<RandomStream> streams,
        RunSums sums,
        CancellationToken cancellation
    )
    {
        Span<double> buffer = stackalloc double[RunLength];
        for (int trial = 0; trial < counts.Length; trial++)
        {
            for (long left = counts[trial]; left > 0; left -= RunLength)
            {
                cancellation.ThrowIfCancellationRequested();
                Span<double> run = buffer[..(int)Math.Min(left, RunLength)];
                SampleClaims(ref streams[trial], run);
                sums.Add(trial, run);
            }
        }
    }

    protected virtual Severity Times(double factor) => new ScaledSeverity(this, factor);

    protected virtual Severity Plus(double amount) => new ShiftedSeverity(this, amount);

    protected virtual Severity Through(Payout payout) => new Layered(this, payout);

    /// <summary>
    /// <see cref="Integral"/> up to a finite end, by panels that double from a typical claim on.
    /// The law must be smooth in ln x.
    /// </summary>
    protected double IntegralByPanels(double from, double to, double typical)
    {
        double sum = 0;
        while (from < to)
        {
            double end = Math.Min(Math.Max(2 * from, typical), to);
            sum += Quadrature.Of(Survival, from, end, sum);
            from = end;
        }

        return sum;
    }

    /// <summary>Discretises cell by cell, for a law with its own <see cref="Integral"/>.</summary>
    protected void DiscretiseByIntegrals(double step, Span<double> survival)
    {
        survival.Clear();
        SurvivalIntegral integral = IntegralsInTurn();
        for (
            int k = 0;
            k < survival.Length && (k == 0 || survival[k - 1] > NegligibleSurvival);
            k++
        )
        {
            double from = k * step;
            double to = (k + 1) * step;
            survival[k] = integral(from, to) / (to - from);
        }
    }
}
