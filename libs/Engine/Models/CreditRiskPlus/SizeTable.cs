using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>
/// A sector's fixed losses gathered by their size in loss units. A million obligors have some
/// hundreds of sizes.
/// </summary>
internal sealed class SectorSizes
{
    private const int MostSizes = 1 << 15;

    private readonly Lazy<AliasTable<int>?[]> obligors;

    private SectorSizes(Sector sector, double unit, double[] shares)
    {
        Shares = shares;
        Losses = [.. shares.Select((_, size) => size * unit)];
        obligors = new(() => ObligorsBySize(sector, unit));
    }

    /// <summary>By size, the probability that a default has it.</summary>
    public double[] Shares { get; }

    public double[] Losses { get; }

    /// <summary>Null if the largest loss is too many units.</summary>
    public static SectorSizes? Of(Sector sector, double unit)
    {
        double largest = sector.Losses.Length == 0 ? 0 : sector.Losses.Max() / unit;
        if (largest > MostSizes - 3)
        {
            return null;
        }

        return new SectorSizes(
            sector,
            unit,
            ClaimMasses.OfAtoms(sector.Losses, sector.Shares, unit, (int)largest + 3).Values
        );
    }

    /// <summary>Who it is that defaults with a loss of this size, which must be possible.</summary>
    public int PickObligor(int size, ref RandomStream stream) =>
        obligors.Value[size]!.Pick(ref stream);

    private AliasTable<int>?[] ObligorsBySize(Sector sector, double unit)
    {
        var members = new List<int>?[Shares.Length];
        var weights = new List<double>?[Shares.Length];
        for (int entry = 0; entry < sector.Losses.Length; entry++)
        {
            var split = new SplitLoss(sector.Losses[entry], unit);
            Add(entry, (int)split.Lower, 1 - split.UpperShare);
            Add(entry, (int)split.Lower + 1, split.UpperShare);
        }

        return
        [
            .. members.Select(
                (own, size) =>
                    own is null ? null : new AliasTable<int>([.. own], [.. weights[size]!])
            ),
        ];

        void Add(int entry, int size, double share)
        {
            if (share * sector.Shares[entry] > 0)
            {
                (members[size] ??= []).Add(sector.Obligors[entry]);
                (weights[size] ??= []).Add(share * sector.Shares[entry]);
            }
        }
    }
}

/// <summary>
/// Draws the sizes of defaults by inversion, four to a random number, from a table that fits the
/// first-level cache. Inversion keeps each default near its size when a stress changes the book.
/// Who defaults is drawn only for the trials that are replayed.
/// </summary>
internal sealed class SizeTable
{
    private const int CellBits = 13;
    private const int Cells = 1 << CellBits;
    private const int PerDraw = 4;
    private const int BitsPerPart = 16;

    private readonly SectorSizes sizes;
    private readonly double[] cumulative;

    // The size throughout each cell of the unit interval. Where it changes within the cell, the
    // complement of the first.
    private readonly short[] guide = new short[Cells];

    /// <param name="theta">The tilt.</param>
    public SizeTable(SectorSizes sizes, double theta)
    {
        this.sizes = sizes;
        double[] weights =
        [
            .. sizes.Shares.Select(
                (share, size) => share > 0 ? share * Math.Exp(theta * sizes.Losses[size]) : 0
            ),
        ];
        double total = CompensatedSum.Of(weights);
        cumulative = new double[Array.FindLastIndex(weights, weight => weight > 0) + 1];
        CompensatedSum sum = default;
        for (int size = 0; size < cumulative.Length; size++)
        {
            sum.Add(weights[size]);
            cumulative[size] =
                size == cumulative.Length - 1 ? double.PositiveInfinity : sum.Value / total * Cells;
        }

        for (int cell = 0, size = 0; cell < Cells; cell++)
        {
            while (cumulative[size] <= cell)
            {
                size++;
            }

            guide[cell] = (short)(cumulative[size] >= cell + 1 ? size : ~size);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Sum(long count, RandomStream stream)
    {
        long sum = 0;
        ReadOnlySpan<short> table = guide.AsSpan(0, Cells);
        for (; count >= PerDraw; count -= PerDraw)
        {
            ulong bits = stream.NextBits();
            int a = table[Cell(bits, 0)],
                b = table[Cell(bits, 1)],
                c = table[Cell(bits, 2)],
                d = table[Cell(bits, 3)];
            sum +=
                (a | b | c | d) >= 0
                    ? a + b + c + d
                    : Size(bits, 0) + Size(bits, 1) + Size(bits, 2) + Size(bits, 3);
        }

        ulong last = stream.NextBits();
        for (int part = 0; part < count; part++)
        {
            sum += Size(last, part);
        }

        return sum;
    }

    /// <summary>Appends the defaults that <see cref="Sum"/> adds up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Replay(long count, RandomStream stream, RandomStream picks, List<UnitLoss> losses)
    {
        for (; count > 0; count -= PerDraw)
        {
            ulong bits = stream.NextBits();
            for (int part = 0; part < Math.Min(count, PerDraw); part++)
            {
                int size = Size(bits, part);
                if (size > 0)
                {
                    losses.Add(
                        new UnitLoss(sizes.PickObligor(size, ref picks), sizes.Losses[size])
                    );
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Cell(ulong bits, int part) =>
        (int)(bits >> (BitsPerPart * part)) & (Cells - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Size(ulong bits, int part) =>
        guide[Cell(bits, part)] is >= 0 and short size ? size : Search(bits, part);

    // The place within the cell comes from a hash of the draw, so that the stream does not move.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Search(ulong bits, int part)
    {
        int cell = Cell(bits, part);
        double place = cell + new RandomStream(bits + (ulong)part).NextUniform();
        int size = ~guide[cell];
        while (cumulative[size] <= place)
        {
            size++;
        }

        return size;
    }
}
