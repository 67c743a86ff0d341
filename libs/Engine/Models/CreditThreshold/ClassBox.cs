using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>
/// Classes whose offsets and slopes lie in one box. Coordinate 0 is the offset, and the others are
/// the slopes on the independent factors.
/// </summary>
internal sealed class ClassBox
{
    // A box is judged in a year as bad as this score, in which each factor is about so far from 0.
    private const double BadScore = 2.5;
    private const double TypicalFactor = 1.5;

    private readonly RiskClasses classes;
    private readonly double[] middles;
    private readonly double[] radii;

    private ClassBox(RiskClasses classes, int[] members)
    {
        this.classes = classes;
        Members = members;
        var low = new double[1 + classes.Book.Dimension];
        var high = new double[low.Length];
        Array.Fill(low, double.PositiveInfinity);
        Array.Fill(high, double.NegativeInfinity);
        foreach (int member in members)
        {
            RiskClass one = classes[member];
            double[] direction = classes.Book.Directions[one.Direction];
            for (int k = 0; k < low.Length; k++)
            {
                double coordinate = k == 0 ? one.Offset : one.Slope * direction[k - 1];
                low[k] = Math.Min(low[k], coordinate);
                high[k] = Math.Max(high[k], coordinate);
            }
        }

        middles = [.. low.Zip(high, (least, most) => (least + most) / 2)];
        radii = [.. low.Zip(high, (least, most) => (most - least) / 2)];
    }

    public int[] Members { get; }

    /// <summary>
    /// Covers the classes that are not in default. It halves the box with the most doubt, which is
    /// its weight times the range of its PDs in a bad year, until there are enough or little doubt
    /// is left.
    /// </summary>
    public static List<ClassBox> Cover(
        RiskClasses classes,
        Func<ClassSums, double> weightOf,
        int most,
        double leastDoubt
    )
    {
        var boxes = new PriorityQueue<ClassBox, double>();
        Add([.. Enumerable.Range(0, classes.Count).Where(c => !classes[c].IsInDefault)]);
        while (
            boxes.Count < most
            && boxes.TryPeek(out ClassBox? box, out double priority)
            && -priority > leastDoubt
        )
        {
            boxes.Dequeue();
            int widest = Enumerable.Range(0, box.radii.Length).MaxBy(box.Slack);
            ILookup<bool, int> halves = box.Members.ToLookup(c =>
                box.Coordinate(c, widest) <= box.middles[widest]
            );
            Add([.. halves[true]]);
            Add([.. halves[false]]);
        }

        return
        [
            .. boxes.UnorderedItems.Select(item => item.Element).OrderBy(box => box.Members[0]),
        ];

        void Add(int[] members)
        {
            if (members.Length > 0)
            {
                var box = new ClassBox(classes, members);
                boxes.Enqueue(box, -box.PdRange() * members.Sum(c => weightOf(classes.Sums[c])));
            }
        }
    }

    /// <summary>
    /// The middle of the members' indexes, and how far any of them can lie from it.
    /// </summary>
    public Estimate Index(double scale, ReadOnlySpan<double> scores)
    {
        double middle = middles[0] * scale;
        double radius = radii[0] * scale;
        for (int k = 0; k < scores.Length; k++)
        {
            middle += middles[k + 1] * scores[k];
            radius += radii[k + 1] * Math.Abs(scores[k]);
        }

        return new Estimate(middle, radius);
    }

    private double Coordinate(int member, int k) =>
        k == 0
            ? classes[member].Offset
            : classes[member].Slope * classes.Book.Directions[classes[member].Direction][k - 1];

    // A box too thin to halve has none.
    private double Slack(int k) =>
        radii[k] > Special.Dust * Math.Abs(middles[k])
            ? radii[k] * (k == 0 ? classes.TypicalScale : TypicalFactor)
            : 0;

    private double PdRange()
    {
        double slope = Math.Sqrt(FactorSpace.Dot(middles.AsSpan(1), middles.AsSpan(1)));
        double index = Math.Min((middles[0] * classes.TypicalScale) + (BadScore * slope), 0);
        double slack = Enumerable.Range(0, radii.Length).Sum(Slack);
        return RiskClasses.Phi(index + slack) - RiskClasses.Phi(index - slack);
    }
}
