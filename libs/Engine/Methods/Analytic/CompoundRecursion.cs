using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Analytic;

/// <summary>
/// The sum of compound losses by sums of non-negative terms alone, so that every probability keeps
/// its relative accuracy. The infinitely divisible compounds share one Panjer recursion, as in
/// Schmock's algorithm for CreditRisk+, and the others are convolved with it.
/// </summary>
internal sealed class CompoundRecursion : ICompoundSum
{
    /// <summary>
    /// The cost grows as the square of the points: this many take some seconds for each pass.
    /// </summary>
    public const int MostPoints = 300_000;

    // Bounds on the roundings that one probability takes.
    private const int LeastRoundings = 32;
    private const double MostRoundings = 1e9;

    private readonly IReadOnlyList<Compound> parts;
    private readonly Grid grid;
    private readonly CancellationToken cancellation;
    private readonly double[] total;

    // The divisible compounds' law, then that of each other compound.
    private readonly List<double[]> factors = [];
    private readonly Dictionary<int, int> factorOfPart = [];
    private readonly double[] logFirsts;
    private readonly double[] escapes;
    private readonly Lazy<double[][]> withoutFactor;
    private double[]? clockPalm;

    /// <param name="clockVariance">That of the time which some of the compounds share.</param>
    public CompoundRecursion(
        IReadOnlyList<Compound> parts,
        Grid grid,
        Workers workers,
        double clockVariance = 0
    )
    {
        this.parts = parts;
        this.grid = grid;
        cancellation = workers.Cancellation;
        logFirsts = new double[parts.Count];
        escapes = new double[parts.Count];
        withoutFactor = new(LeaveOneOut);
        int[] active =
        [
            .. Enumerable.Range(0, parts.Count).Where(j => parts[j].Frequency.Cumulants.Mean > 0),
        ];
        int[] pooled =
            active is [int only] && !parts[only].SharesClock
                ? []
                : [.. active.Where(j => parts[j].Frequency is DivisibleFrequency)];
        if (pooled.Length > 0)
        {
            factors.Add(Pooled(pooled, clockVariance, workers));
        }

        int[] others = [.. active.Except(pooled)];
        foreach (
            (int i, double[] law) in workers.InOrder(others.Length, i => Alone(others[i])).Index()
        )
        {
            factorOfPart[others[i]] = factors.Count;
            factors.Add(law);
        }

        total = factors.Count == 0 ? Series.One(grid.Points) : factors.Aggregate(Multiply);

        // Each claim on the way to a point adds its rounding, and so does the logarithm of P(0).
        double claims = Math.Min(active.Sum(j => parts[j].Frequency.TypicalCount), grid.Points);
        double logSize = -active.Sum(j => parts[j].Frequency is Binomial ? 0 : logFirsts[j]);
        double ofPowers = active
            .Select(j => parts[j].Frequency)
            .OfType<Binomial>()
            .Sum(binomial => binomial.Roundings(grid.Points));
        double size = logSize + ofPowers;
        double roundoff =
            Special.Epsilon
            * (
                LeastRoundings
                + (4 * (claims + Math.Min(size, MostRoundings) + Math.Sqrt(grid.Points)))
            );
        Law = new LatticeLaw(0, total, roundoff) { IsRecursive = true, Escaped = escapes.Sum() };
    }

    public LatticeLaw Law { get; }

    public LatticeLaw PalmLaw(int j, ReadOnlySpan<double> survival)
    {
        Frequency frequency = parts[j].Frequency;
        if (frequency is Poisson && !parts[j].SharesClock)
        {
            return Law;
        }

        ClaimMasses claim = parts[j].Claim.Masses(grid.Step, grid.Points);
        if (!(claim.Positive > 0))
        {
            return Law;
        }

        double[] palm = frequency is DivisibleFrequency divisible
            ? Multiply(total, divisible.PalmSeries(claim, cancellation) ?? Series.One(grid.Points))
            : Multiply(
                withoutFactor.Value[factorOfPart[j]],
                frequency.CompoundOthers(claim, cancellation)
            );
        return new LatticeLaw(
            0,
            parts[j].SharesClock && clockPalm is not null ? Multiply(palm, clockPalm) : palm,
            Law.Roundoff
        )
        {
            IsRecursive = true,
        };
    }

    private double[] Multiply(double[] a, double[] b) => Series.Multiply(a, b, cancellation);

    // Null if no claim is positive.
    private ClaimMasses? ClaimOf(int j)
    {
        ClaimMasses claim = parts[j].Claim.Masses(grid.Step, grid.Points);
        logFirsts[j] = parts[j].Frequency.LogGenerating(-claim.Positive).Real;
        escapes[j] =
            claim.Beyond > 0 ? Math.Min(parts[j].Frequency.Cumulants.Mean * claim.Beyond, 1) : 0;
        return claim.Positive > 0 ? claim : null;
    }

    private double[] Alone(int j) =>
        ClaimOf(j) is { } claim
            ? parts[j].Frequency.Compound(claim, cancellation)
            : Series.One(grid.Points);

    private double[] Pooled(int[] pooled, double clockVariance, Workers workers)
    {
        int[] onClock = [.. pooled.Where(j => parts[j].SharesClock)];
        int[] free = [.. pooled.Except(onClock)];
        double[] derivative = LogDerivative(free, workers);
        double logFirst = CompensatedSum.Of([.. free.Select(j => logFirsts[j])]);
        double[] shared = LogDerivative(onClock, workers);
        double clusters = -onClock.Sum(j => logFirsts[j]);
        if (clusters > 0)
        {
            // Their clusters are the claims of one negative binomial count.
            var cluster = new ClaimMasses(
                [.. shared.Select((term, n) => n == 0 ? 0 : term / (n * clusters))],
                1,
                0
            );
            var clock = new NegativeBinomial(1 / clockVariance, clockVariance * clusters);
            clockPalm = clock.PalmSeries(cluster, cancellation);
            Series.Add(derivative, Multiply(shared, clockPalm));
            logFirst += clock.LogGenerating(-1).Real;
        }

        return Series.Solve(derivative, null, logFirst, cancellation);
    }

    private double[] LogDerivative(int[] chosen, Workers workers)
    {
        var sum = new double[grid.Points];
        foreach (double[]? term in workers.InOrder(chosen.Length, i => OwnDerivative(chosen[i])))
        {
            sum = term is null ? sum : Series.Add(sum, term);
        }

        return sum;

        double[]? OwnDerivative(int j) =>
            ClaimOf(j) is { } claim
                ? ((DivisibleFrequency)parts[j].Frequency).LogDerivative(claim, cancellation)
                : null;
    }

    // The product of all factors but one, from the products before it and after it.
    private double[][] LeaveOneOut()
    {
        var rest = new double[factors.Count][];
        double[] after = Series.One(grid.Points);
        rest[0] = after;
        for (int i = 1; i < rest.Length; i++)
        {
            rest[i] = Multiply(rest[i - 1], factors[i - 1]);
        }

        for (int i = rest.Length - 2; i >= 0; i--)
        {
            after = Multiply(after, factors[i + 1]);
            rest[i] = Multiply(rest[i], after);
        }

        return rest;
    }
}
