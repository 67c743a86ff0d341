using System.Runtime.InteropServices;
using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>
/// Obligors with one PD, correlation and factor. Given that factor's score x, which is high in a
/// bad year, and the t model's scale s, each defaults with the probability Phi(Offset s + Slope x).
/// </summary>
/// <param name="Threshold">The quantile of the PD. Infinite for loans in default.</param>
internal sealed record RiskClass(double Pd, double Threshold, double Correlation, int Direction)
{
    public double Offset { get; } = Threshold / Math.Sqrt(1 - Correlation);

    public double Slope { get; } = Math.Sqrt(Correlation / (1 - Correlation));

    public bool IsInDefault => Pd >= 1;

    public double Index(double scale, double score) => (Offset * scale) + (Slope * score);
}

/// <summary>Sums over the losses given default of one class's obligors.</summary>
/// <param name="Loss">Of their means.</param>
/// <param name="SquaredMeans">Of the squares of those.</param>
/// <param name="Squares">Of their second moments.</param>
internal record struct ClassSums(int Count, double Loss, double SquaredMeans, double Squares);

/// <summary>
/// A book's obligors in classes, so that a conditional PD is computed once for each.
/// </summary>
internal sealed class RiskClasses
{
    private const double TypicalPd = 0.01;

    private readonly List<RiskClass> classes = [];

    public RiskClasses(ThresholdBook book)
    {
        Book = book;
        Law = new StudentLaw(book.Freedom);
        ClassOf = new int[book.Count];
        var known = new Dictionary<Key, int>();
        var certain = new List<UnitLoss>();
        for (int i = 0; i < book.Count; i++)
        {
            bool canLose = book.Losses[i] > 0 && book.Pds[i] > 0;
            ClassOf[i] = canLose && !book.IsCertain(i) ? IndexOf(KeyOf(i), known) : -1;
            if (canLose && book.IsCertain(i))
            {
                certain.Add(new UnitLoss(i, book.Losses[i]));
            }
        }

        Certain = [.. certain];
        CertainSum = CompensatedSum.Of([.. certain.Select(loss => loss.Loss)]);
        Sums = SumLosses();
        TypicalScale = Chance.Of(TypicalPd).NormalScore / Law.Score(Chance.Of(TypicalPd));
    }

    public ThresholdBook Book { get; }

    /// <summary>Of each obligor's variable.</summary>
    public StudentLaw Law { get; }

    public int Count => classes.Count;

    public IReadOnlyList<RiskClass> All => classes;

    public ClassSums[] Sums { get; }

    /// <summary>-1 for an obligor whose loss is 0 or certain.</summary>
    public int[] ClassOf { get; }

    public UnitLoss[] Certain { get; }

    public double CertainSum { get; }

    /// <summary>
    /// The scale at which the t model's defaults typically happen; 1 in the Gaussian model.
    /// </summary>
    public double TypicalScale { get; }

    public RiskClass this[int index] => classes[index];

    /// <summary>The normal distribution function.</summary>
    public static double Phi(double index) => Special.NormalSurvival(-index);

    public static double Density(double index) =>
        Math.Exp((-index * index / 2) - Special.HalfLogTwoPi);

    /// <summary>
    /// If all classes hang on one factor: for each, 1 or -1 as it moves with that or against it.
    /// Otherwise null.
    /// </summary>
    public double[]? SignsOnOneFactor()
    {
        double[] first = Book.Directions[classes.Find(one => one.Slope > 0)?.Direction ?? 0];
        var signs = new double[Count];
        for (int c = 0; c < signs.Length; c++)
        {
            double cosine =
                classes[c].Slope > 0
                    ? FactorSpace.Dot(first, Book.Directions[classes[c].Direction])
                    : 1;
            if (Math.Abs(cosine) < 1 - Special.Dust)
            {
                return null;
            }

            signs[c] = Math.Sign(cosine);
        }

        return signs;
    }

    private Key KeyOf(int obligor) =>
        Book.Pds[obligor] >= 1
            ? new(1, 0, 0)
            : new(Book.Pds[obligor], Book.Correlations[obligor], Book.DirectionOf[obligor]);

    private int IndexOf(Key key, Dictionary<Key, int> known)
    {
        ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(
            known,
            key,
            out bool isKnown
        );
        if (!isKnown)
        {
            index = classes.Count;
            double threshold = key.Pd >= 1 ? double.PositiveInfinity : Law.Score(Chance.Of(key.Pd));
            classes.Add(new RiskClass(key.Pd, threshold, key.Correlation, key.Direction));
        }

        return index;
    }

    private ClassSums[] SumLosses()
    {
        var sums = new ClassSums[Count];
        for (int i = 0; i < ClassOf.Length; i++)
        {
            if (ClassOf[i] >= 0)
            {
                Cumulants loss = Book.LossCumulants(i);
                ref ClassSums sum = ref sums[ClassOf[i]];
                sum.Count++;
                sum.Loss += loss.Mean;
                sum.SquaredMeans += loss.Mean * loss.Mean;
                sum.Squares += loss.Variance + (loss.Mean * loss.Mean);
            }
        }

        return sums;
    }

    private readonly record struct Key(double Pd, double Correlation, int Direction);
}
