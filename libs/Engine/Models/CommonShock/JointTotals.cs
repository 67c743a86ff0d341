using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// The probability that each of some units has a given total, by Panjer's recursion in as many
/// dimensions. For two counts it equals Lindskog and McNeil's (7).
/// </summary>
internal sealed class JointTotals
{
    private const double MostWork = 4e9;
    private const double MostCells = 1e7;

    // Of the tree of first losses, and what setting up each costs.
    private const double MostVisits = 1e6;
    private const int WorkPerVisit = 2000;

    // The table is scaled down by the second once an entry passes the first.
    private const double NearOverflow = 1e280;

    private const double Shrinkage = 1e100;

    private readonly ShockBook book;
    private readonly Axis[] axes;

    /// <param name="totals">By unit. No copula may couple these units' losses.</param>
    public JointTotals(ShockBook book, IReadOnlyDictionary<int, double> totals)
    {
        this.book = book.Only([.. totals.Keys]);
        axes =
        [
            .. totals.OrderBy(total => total.Key).Select(total => AxisOf(total.Key, total.Value)),
        ];
    }

    public bool IsCoupled => book.Streams.Any(stream => book.CoupledLosses(stream) > 1);

    /// <summary>Whether the totals lie on lattices, few enough steps from 0.</summary>
    public bool IsFeasible =>
        IsImpossible || (book.FirstLossOnly ? FirstLossWork() : RecursionWork()) <= MostWork;

    private bool IsImpossible => axes.Any(axis => !axis.IsPossible);

    public double Probability(CancellationToken cancellation)
    {
        if (IsImpossible)
        {
            return 0;
        }

        return book.FirstLossOnly ? OfFirstLosses(cancellation) : Recurse(cancellation);
    }

    private double FirstLossWork()
    {
        double visits = FirstLossTree.Of(book)?.Visits(MostVisits) ?? double.PositiveInfinity;
        return visits * axes.Max(axis => WorkPerVisit + (axis.Steps * axis.Steps));
    }

    private double RecursionWork()
    {
        double cells = axes.Aggregate(1.0, (product, axis) => product * (axis.Steps + 1));
        double jumps = book.Streams.Sum(JumpsOf);

        // With more jumps than cells, about half of them fit along each axis.
        double fitting = Math.Min(jumps, cells) / Math.Pow(2, jumps > cells ? axes.Length : 0);
        return cells <= MostCells ? Math.Max(cells * fitting, jumps) : double.PositiveInfinity;

        double JumpsOf(HitStream stream) =>
            (stream.IsNested ? stream.Hits.Length : 1)
            * stream.Hits.Aggregate(1.0, (product, hit) => product * Reach(hit));
    }

    private double Reach(Hit hit)
    {
        Axis axis = Array.Find(axes, axis => axis.Unit == hit.Unit)!;
        return hit.Count == 1 ? hit.Size.Law.Atoms.Count + 1 : axis.Steps + 1;
    }

    private Axis AxisOf(int unit, double total)
    {
        double spacing = Lattice.Spacing(
            book.Streams.SelectMany(stream => stream.Hits)
                .Where(hit => hit.Unit == unit)
                .SelectMany(hit => hit.Size.Atoms)
        );
        double steps = total == 0 ? 0 : Lattice.Snap(total / spacing);
        bool isPossible =
            total == 0 || spacing == 0 || (double.IsFinite(spacing) && double.IsInteger(steps));
        return new Axis(unit, double.IsNormal(spacing) ? spacing : 1, steps, isPossible);
    }

    // A loss off the atoms misses any given total, as does one past it.
    private static ClaimMasses Pool(
        Axis axis,
        LossSize size,
        long count,
        double probability,
        CancellationToken cancellation
    )
    {
        var sums = new DirectSums(axis.Spacing, (int)axis.Steps + 1, cancellation);
        return sums.OfPool(new AtomsOf(size, axis.Steps == 0), count, probability);
    }

    private double OfFirstLosses(CancellationToken cancellation)
    {
        FirstLossTree tree = FirstLossTree.Of(book)!;
        return tree.Fold(
            (units, counts) =>
                units.Aggregate(1.0, (product, unit) =>
                    product
                    * At(
                        Array.Find(axes, axis => axis.Unit == unit)!,
                        tree.ChanceOfLoss(unit, counts)
                    )
                ),
            (a, b) => a * b,
            outcomes => outcomes.Sum(outcome => outcome.Probability * outcome.Value)
        );

        double At(Axis axis, double chance) =>
            Pool(
                axis,
                book.Units[axis.Unit].Size,
                book.Units[axis.Unit].Count,
                chance,
                cancellation
            )
                .Values.ElementAtOrDefault((int)axis.Steps);
    }

    // n_i P(n) is the sum over jumps k of k_i rate(k) P(n - k), along the first axis i with n_i
    // above 0.
    private double Recurse(CancellationToken cancellation)
    {
        int[] lengths = [.. axes.Select(axis => (int)axis.Steps + 1)];
        int[] strides =
        [
            .. lengths.Select(
                (_, i) => lengths.Skip(i + 1).Aggregate(1, (product, length) => product * length)
            ),
        ];
        Jump[] jumps = Jumps(strides, lengths, cancellation);
        var table = new double[strides[0] * lengths[0]];
        table[0] = 1;
        double logScale =
            -book.Horizon
            * book.Streams.Sum(stream =>
                stream.Rate * stream.ChanceOfAny(hit => hit.Size.Survival(0))
            );
        var at = new int[axes.Length];
        for (int cell = 1; cell < table.Length; cell++)
        {
            cancellation.ThrowIfCancellationRequested();
            Locate(cell, strides, lengths, at);
            int along = at.AsSpan().IndexOfAnyExcept(0);
            double sum = 0;
            for (int j = 0; j < jumps.Length && jumps[j].Offset <= cell; j++)
            {
                sum += Fits(jumps[j].Steps, at)
                    ? jumps[j].Steps[along] * jumps[j].Events * table[cell - jumps[j].Offset]
                    : 0;
            }

            table[cell] = sum / at[along];
            if (table[cell] > NearOverflow)
            {
                Shrink(table.AsSpan(0, cell + 1), ref logScale);
            }
        }

        return Math.Exp(logScale + Math.Log(table[^1]));
    }

    private static void Shrink(Span<double> table, ref double logScale)
    {
        logScale += Math.Log(Shrinkage);
        foreach (ref double value in table)
        {
            value /= Shrinkage;
        }
    }

    private static int[] Locate(int cell, int[] strides, int[] lengths, int[] at)
    {
        for (int i = 0; i < at.Length; i++)
        {
            at[i] = cell / strides[i] % lengths[i];
        }

        return at;
    }

    private static bool Fits(int[] jump, int[] at)
    {
        for (int i = 0; i < at.Length; i++)
        {
            if (jump[i] > at[i])
            {
                return false;
            }
        }

        return true;
    }

    private Jump[] Jumps(int[] strides, int[] lengths, CancellationToken cancellation)
    {
        var events = new SortedDictionary<int, double>();
        foreach (HitStream stream in book.Streams.SelectMany(stream => stream.Unnested()))
        {
            List<KeyValuePair<int, double>> ways = [new(0, stream.Rate * book.Horizon)];
            foreach (Hit hit in stream.Hits)
            {
                int i = Array.FindIndex(axes, axis => axis.Unit == hit.Unit);
                var masses = Pool(axes[i], hit.Size, hit.Count, hit.Probability, cancellation)
                    .Values.Index()
                    .Where(mass => mass.Item > 0)
                    .ToArray();
                ways =
                [
                    .. ways.SelectMany(way =>
                        masses.Select(mass =>
                            KeyValuePair.Create(
                                way.Key + (mass.Index * strides[i]),
                                way.Value * mass.Item
                            )
                        )
                    ),
                ];
            }

            ways.ForEach(way => events[way.Key] = events.GetValueOrDefault(way.Key) + way.Value);
        }

        return
        [
            .. events
                .Where(way => way.Key > 0)
                .Select(way => new Jump(
                    way.Key,
                    Locate(way.Key, strides, lengths, new int[axes.Length]),
                    way.Value
                )),
        ];
    }

    private sealed record Axis(int Unit, double Spacing, double Steps, bool IsPossible);

    private readonly record struct Jump(int Offset, int[] Steps, double Events);
}

/// <summary>
/// A loss whose probabilities count only where it is on an atom, or only where it is 0.
/// </summary>
internal sealed class AtomsOf(LossSize size, bool isOnlyZero) : IDiscretisable
{
    public void Discretise(double step, Span<double> survival) => size.Discretise(step, survival);

    public ClaimMasses Masses(double step, int points)
    {
        Atom[] atoms =
            size.Scale == 0
                ? [new(0, 1)]
                : [.. size.Law.AtomMasses.Where(atom => !isOnlyZero || atom.Value == 0)];
        return ClaimMasses.OfAtoms(
            [.. atoms.Select(atom => size.Scale * atom.Value)],
            [.. atoms.Select(atom => atom.Mass)],
            step,
            points
        );
    }
}
