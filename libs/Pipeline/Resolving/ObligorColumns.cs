using ShockPlatform.Engine.Allocation;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>One text per row, kept as an index into its distinct values.</summary>
internal sealed class LabelColumn(string column)
{
    public string Column => column;

    public TextColumn Values { get; } = new();

    public List<int> Codes { get; } = [];

    public void Add(ReadOnlySpan<char> label) => Codes.Add(Values.IndexOrAdd(label));
}

/// <summary>Gathers obligors by column, from a table or from inline units.</summary>
internal sealed class ObligorColumns(TextColumn names, int factorCount, IEnumerable<string> groupBy, int capacity)
{
    private readonly List<double> losses = new(capacity);
    private readonly List<double> intensities = new(capacity);
    private readonly List<int>[] members = [.. Enumerable.Range(0, factorCount).Select(_ => new List<int>())];
    private readonly List<double>[] weights = [.. Enumerable.Range(0, factorCount).Select(_ => new List<double>())];
    private readonly Dictionary<(double Mean, double Deviation), LossLaws> betaLaws = [];

    public TextColumn Names => names;

    public int Count => losses.Count;

    public LabelColumn[] Labels { get; } = [.. groupBy.Select(column => new LabelColumn(column))];

    /// <summary>Of the obligors whose losses are random.</summary>
    public Dictionary<int, LossLaws> Laws { get; } = [];

    /// <summary>Gives the last obligor a beta loss given default, unless the deviation is 0. Returns what is wrong with it, if anything.</summary>
    public string? SetLgdDeviation(double lgd, double deviation)
    {
        if (!(deviation > 0) || double.IsNaN(lgd))
        {
            return null;
        }

        double widest = Math.Sqrt(lgd * (1 - lgd));
        if (!(deviation >= 1e-3 * widest && deviation <= 0.99 * widest))
        {
            return $"{deviation} fits no beta law with the mean {lgd}. Give 0{(widest > 0 ? $", or from {1e-3 * widest:G2} to {0.99 * widest:G2}" : "")}.";
        }

        if (!betaLaws.TryGetValue((lgd, deviation), out LossLaws? laws))
        {
            laws = betaLaws[(lgd, deviation)] = new LossLaws([.. Enumerable.Repeat(Beta.WithMoments(lgd, deviation * deviation).Scaled(1 / lgd), factorCount + 1)]);
        }

        Laws[Count - 1] = laws;
        return null;
    }

    public void Add(double loss, double intensity)
    {
        losses.Add(loss);
        intensities.Add(intensity);
    }

    /// <summary>For each factor, obligors must come in rising order.</summary>
    public void SetWeight(int obligor, int factor, double weight)
    {
        if (weight > 0)
        {
            members[factor].Add(obligor);
            weights[factor].Add(weight);
        }
    }

    public CreditBook Book(double[] variances, Stress stress)
    {
        var book = new CreditBook([.. losses], [.. intensities], [.. variances.Select((variance, k) => new CreditFactor(variance, [.. members[k]], [.. weights[k]]))]);
        for (int i = 0; i < Count && !ReferenceEquals(stress, Stress.None); i++)
        {
            book.Losses[i] *= stress.LossScale(i);
            book.Intensities[i] *= stress.FrequencyScale(i);
        }

        return book;
    }

    public IReadOnlyList<NamedPartition> Groupings()
        => [.. Labels.Select(labels => new NamedPartition(labels.Column, labels.Values, new Partition([.. labels.Codes], labels.Values.Count)))];
}
