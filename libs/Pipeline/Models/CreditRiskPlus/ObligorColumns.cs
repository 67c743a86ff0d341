using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.CreditRiskPlus;

/// <summary>One text per row, kept as an index into its distinct values.</summary>
internal sealed class LabelColumn(string column)
{
    public string Column => column;

    public TextColumn Values { get; } = new();

    public List<int> Codes { get; } = [];

    public void Add(ReadOnlySpan<char> label) => Codes.Add(Values.IndexOrAdd(label));
}

/// <summary>Gathers obligors by column, from a table or from inline units.</summary>
internal sealed class ObligorColumns(
    TextColumn names,
    int factorCount,
    IEnumerable<string> groupBy,
    int capacity
)
{
    // Of the greatest deviation that the mean allows. Beyond them a beta law's shapes are too large
    // or too small.
    private const double LeastDeviationShare = 1e-3;
    private const double MostDeviationShare = 0.99;

    private readonly List<double> losses = new(capacity);
    private readonly List<double> intensities = new(capacity);
    private readonly List<double> exposures = new(capacity);
    private readonly List<int>[] members =
    [
        .. Enumerable.Range(0, factorCount).Select(_ => new List<int>()),
    ];
    private readonly List<double>[] weights =
    [
        .. Enumerable.Range(0, factorCount).Select(_ => new List<double>()),
    ];
    private readonly Dictionary<LgdMoments, LossLaws> betaLaws = [];

    public TextColumn Names => names;

    public int Count => losses.Count;

    public LabelColumn[] Labels { get; } = [.. groupBy.Select(column => new LabelColumn(column))];

    /// <summary>
    /// The obligors with the PD 1, rising. Each loses once, whatever the factors and the horizon.
    /// </summary>
    public List<int> Defaulted { get; } = [];

    /// <summary>Of the obligors whose losses are random.</summary>
    public Dictionary<int, LossLaws> Laws { get; } = [];

    /// <summary>
    /// Gives the last obligor a beta loss given default, unless the deviation is 0. Returns what is
    /// wrong with it, if anything.
    /// </summary>
    public string? SetLgdDeviation(double lgd, double deviation)
    {
        if (!(deviation > 0) || double.IsNaN(lgd))
        {
            return null;
        }

        double widest = Math.Sqrt(lgd * (1 - lgd));
        if (
            !(deviation >= LeastDeviationShare * widest && deviation <= MostDeviationShare * widest)
        )
        {
            return $"{deviation} fits no beta law with the mean {lgd}. "
                + "Give "
                + $"0{(widest > 0 ? $", or from {LeastDeviationShare * widest:G2} to {MostDeviationShare * widest:G2}" : "")}.";
        }

        if (!betaLaws.TryGetValue(new(lgd, deviation), out LossLaws? laws))
        {
            laws = betaLaws[new(lgd, deviation)] = new LossLaws([
                .. Enumerable.Repeat(
                    Beta.WithMoments(lgd, deviation * deviation).Scaled(1 / lgd),
                    factorCount + 1
                ),
            ]);
        }

        Laws[Count - 1] = laws;
        return null;
    }

    /// <summary>For an obligor that can default many times.</summary>
    /// <param name="rate">For one year.</param>
    public void AddSource(double loss, double rate)
    {
        losses.Add(loss);
        intensities.Add(rate);
        exposures.Add(double.PositiveInfinity);
    }

    public void AddLoan(double exposure, double lgd, double pd)
    {
        if (pd == 1)
        {
            Defaulted.Add(Count);
        }

        losses.Add(exposure * lgd);
        intensities.Add(pd);
        exposures.Add(exposure);
    }

    /// <summary>
    /// The most that one default of each obligor can lose. Infinite where there is no such limit.
    /// </summary>
    /// <param name="hasSharedLaw">
    /// A severity serves every obligor that has no law of its own.
    /// </param>
    public double[] MostLosses(bool hasSharedLaw, ModelScope scope)
    {
        HashSet<LossLaws> withinExposure = [.. betaLaws.Values];
        var most = new double[Count];
        for (int i = 0; i < most.Length; i++)
        {
            LossLaws? law = Laws.Count == 0 ? null : Laws.GetValueOrDefault(i);
            bool isBounded =
                double.IsFinite(exposures[i])
                && (law is null ? !hasSharedLaw : withinExposure.Contains(law));
            most[i] = isBounded
                ? scope.Loss(i, law is null ? losses[i] : exposures[i])
                : double.PositiveInfinity;
        }

        return most;
    }

    /// <summary>For each factor, obligors must come in rising order.</summary>
    public void SetWeight(int obligor, int factor, double weight)
    {
        if (weight > 0 && (Defaulted.Count == 0 || Defaulted.BinarySearch(obligor) < 0))
        {
            members[factor].Add(obligor);
            weights[factor].Add(weight);
        }
    }

    /// <summary>A copy over the scope's horizon, under its stress.</summary>
    public CreditBook Book(double[] variances, ModelScope scope)
    {
        CreditFactor[] factors =
        [
            .. variances.Select(
                (variance, k) => new CreditFactor(variance, [.. members[k]], [.. weights[k]])
            ),
        ];
        var book = new CreditBook([.. losses], [.. intensities], factors);
        bool isAsRead = scope.Horizon == 1 && !scope.IsStressed;
        for (int i = 0; i < Count && !isAsRead; i++)
        {
            book.Losses[i] = scope.Loss(i, book.Losses[i]);
            book.Intensities[i] = scope.OwnRate(i, book.Intensities[i] * scope.Horizon);
        }

        Defaulted.ForEach(i => book.Intensities[i] = 1);
        return book;
    }

    public IReadOnlyList<NamedPartition> Groupings() =>
        [
            .. Labels.Select(labels => new NamedPartition(
                labels.Column,
                labels.Values,
                new Partition([.. labels.Codes], labels.Values.Count)
            )),
        ];

    private readonly record struct LgdMoments(double Mean, double Deviation);
}
