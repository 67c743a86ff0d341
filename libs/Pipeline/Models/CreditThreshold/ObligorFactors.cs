using System.Runtime.InteropServices;
using ShockPlatform.Engine.Models.CreditThreshold;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Models.Credit;

namespace ShockPlatform.Pipeline.Models.CreditThreshold;

/// <summary>
/// Gathers what each obligor hangs on: one of the factors, or a sum of them that its loadings give.
/// </summary>
internal sealed class ObligorFactors(ThresholdFactors factors)
{
    private readonly Dictionary<double[], int> known = new(new SameNumbers());

    /// <summary>The factors' own come first.</summary>
    public List<double[]> Directions { get; } =
    [.. Enumerable.Range(0, Math.Max(factors.Names.Length, 1)).Select(factors.Space.Of)];

    public List<int> DirectionOf { get; } = [];

    /// <summary>Each obligor's own asset correlation, or NaN.</summary>
    public List<double> Correlations { get; } = [];

    public void Add(int factor, double correlation)
    {
        DirectionOf.Add(Math.Max(factor, 0));
        Correlations.Add(correlation);
    }

    /// <summary>Returns what is wrong with the loadings, if anything.</summary>
    /// <param name="correlation">Unless it is NaN, only the loadings' proportions count.</param>
    public string? Add(double[] loadings, double correlation)
    {
        double[] sum = factors.Space.Sum(loadings);
        double variance = FactorSpace.Dot(sum, sum);
        if (!(variance > Special.Dust * Special.Dust))
        {
            Add(0, 0);
            return correlation > 0 && !double.IsNaN(variance)
                ? "explain nothing, so no asset correlation can follow from them. Give a loading "
                    + "that is not 0."
                : null;
        }

        double length = Math.Sqrt(variance);
        double[] direction = Array.ConvertAll(sum, entry => entry / length);
        if (known.TryAdd(direction, Directions.Count))
        {
            Directions.Add(direction);
        }

        Add(known[direction], double.IsNaN(correlation) ? variance : correlation);
        double most = ScaleResolver.AssetCorrelation.Most;
        return Correlations[^1] > most + Special.Dust
            ? $"explain {variance:G6} of the obligor's variance, past the limit of {most}. Lower "
                + "them, or give an assetCorrelation, to which they are then scaled."
            : null;
    }

    private sealed class SameNumbers : IEqualityComparer<double[]>
    {
        public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(double[] obj)
        {
            HashCode hash = default;
            hash.AddBytes(MemoryMarshal.AsBytes(obj.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
