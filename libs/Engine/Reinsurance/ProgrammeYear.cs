using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Reinsurance;

/// <summary>
/// Applies treaties to one year's losses. It is one thread's working space, and serves year after
/// year.
/// </summary>
internal sealed class ProgrammeYear
{
    private readonly PlacedTreaty[] treaties;
    private readonly int[][] stages;
    private readonly bool needsOrder;
    private readonly double leastAttachment;

    // Only those that could reach some layer.
    private readonly List<Occurrence> events = [];

    // By loss: what the stage at hand recovers of it, and the reinstatement premiums that it
    // brings.
    private double[] recovered = [];
    private double[] premiums = [];

    public ProgrammeYear(IReadOnlyList<PlacedTreaty> treaties)
    {
        this.treaties = [.. treaties];
        stages =
        [
            .. Enumerable
                .Range(0, treaties.Count)
                .GroupBy(t => treaties[t].Stage)
                .OrderBy(stage => stage.Key)
                .Select(stage => stage.ToArray()),
        ];
        needsOrder = treaties.Any(treaty => treaty.Basis != Basis.Year && !treaty.IsEventByEvent);
        leastAttachment = treaties
            .Where(treaty => treaty.Basis != Basis.Year)
            .Select(treaty => treaty.Terms.Each.Attachment)
            .Append(double.PositiveInfinity)
            .Min();
        LayerSums = new double[treaties.Count];
    }

    /// <summary>
    /// The year's losses. They are gross before <see cref="Apply"/>, and net after it.
    /// </summary>
    public List<EventLoss> Losses { get; } = [];

    /// <summary>By treaty, the year's sum of its layer's losses, before the yearly terms.</summary>
    public double[] LayerSums { get; }

    public double Recovery(int treaty) => treaties[treaty].Yearly.Of(LayerSums[treaty]);

    /// <summary>All recoveries less the reinstatement premiums.</summary>
    public double Ceded()
    {
        double sum = 0;
        for (int t = 0; t < treaties.Length; t++)
        {
            sum += LayerSums[t] > 0 ? treaties[t].Ceded.Of(LayerSums[t]) : 0;
        }

        return sum;
    }

    public double Total()
    {
        double sum = 0;
        foreach (ref readonly EventLoss loss in CollectionsMarshal.AsSpan(Losses))
        {
            sum += loss.Loss;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply()
    {
        Span<EventLoss> losses = CollectionsMarshal.AsSpan(Losses);
        Prepare(losses);
        foreach (int[] stage in stages)
        {
            bool recovers = false;
            foreach (int t in stage)
            {
                LayerSums[t] = Recover(treaties[t], losses);
                recovers |= LayerSums[t] > 0;
            }

            Settle(recovers ? losses : [], recovered, -1);
        }

        // A premium is no loss that a later stage would cover.
        Settle(losses, premiums, 1);
    }

    private static void Settle(Span<EventLoss> losses, double[] amounts, double sign)
    {
        for (int i = 0; i < losses.Length; i++)
        {
            if (amounts[i] != 0)
            {
                double net = losses[i].Loss + (sign * amounts[i]);
                bool isDust = Math.Abs(net) <= Special.FewRoundings * Math.Abs(amounts[i]);
                losses[i] = losses[i] with { Loss = isDust ? 0 : net };
                amounts[i] = 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prepare(Span<EventLoss> losses)
    {
        if (recovered.Length < losses.Length)
        {
            recovered = new double[2 * losses.Length];
            premiums = new double[2 * losses.Length];
        }

        events.Clear();
        bool isInOrder = true;
        int first = 0;
        double size = 0;
        for (int end = 1; end <= losses.Length; end++)
        {
            size += Math.Abs(losses[end - 1].Loss);
            if (end < losses.Length && losses[end].Event == losses[first].Event)
            {
                continue;
            }

            if (size > leastAttachment)
            {
                isInOrder &= events.Count == 0 || events[^1].Time <= losses[first].Time;
                events.Add(new Occurrence(losses[first].Time, first, end));
            }

            first = end;
            size = 0;
        }

        if (needsOrder && !isInOrder)
        {
            events.Sort();
        }
    }

    // Gives the year's sum of the layer's losses.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Recover(PlacedTreaty treaty, ReadOnlySpan<EventLoss> losses)
    {
        var layer = new LayerUse(treaty);
        if (treaty.Basis == Basis.Year)
        {
            RecoverSum(ref layer, losses, 0, losses.Length);
            return layer.Sum;
        }

        foreach ((_, int first, int end) in CollectionsMarshal.AsSpan(events))
        {
            int length = treaty.Basis == Basis.Loss ? 1 : end - first;
            for (int from = first; from < end; from += length)
            {
                RecoverSum(ref layer, losses, from, from + length);
            }
        }

        return layer.Sum;
    }

    // The subject's losses share what is recovered of their sum in proportion.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RecoverSum(ref LayerUse layer, ReadOnlySpan<EventLoss> losses, int from, int to)
    {
        double amount = 0;
        for (int i = from; i < to; i++)
        {
            amount += layer.Subject[losses[i].Unit] ? losses[i].Loss : 0;
        }

        if (amount <= layer.Attachment)
        {
            return;
        }

        Payment payment = layer.Take(amount);
        for (int i = from; i < to; i++)
        {
            double share = layer.Subject[losses[i].Unit] ? losses[i].Loss / amount : 0;
            recovered[i] += share * payment.Recovery;
            premiums[i] += share * payment.Premium;
        }
    }

    private readonly record struct Payment(double Recovery, double Premium);

    /// <summary>How much of a treaty the year has used so far.</summary>
    private struct LayerUse(PlacedTreaty treaty)
    {
        public readonly bool[] Subject = treaty.Subject;
        public readonly double Attachment = treaty.Terms.Each.Attachment;
        private Payment soFar;

        public double Sum { get; private set; }

        public Payment Take(double amount)
        {
            Payment before = soFar;
            Sum += treaty.Layer.Of(amount);
            double premium = treaty.Terms.Premium;
            soFar = new Payment(
                treaty.Yearly.Of(Sum),
                premium > 0 ? premium * treaty.Reinstated.Of(Sum) : 0
            );
            return new Payment(soFar.Recovery - before.Recovery, soFar.Premium - before.Premium);
        }
    }

    /// <summary>An event's losses, by their places. Events of one time keep their order.</summary>
    private readonly record struct Occurrence(double Time, int First, int End)
        : IComparable<Occurrence>
    {
        public int CompareTo(Occurrence other) =>
            Time == other.Time ? First.CompareTo(other.First) : Time.CompareTo(other.Time);
    }
}
