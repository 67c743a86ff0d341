using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.RiskFactors;

/// <summary>
/// What the trials of every seed share: for each factor, and for the units' own, a way to find
/// those hit without visiting the others.
/// </summary>
internal sealed class DefaultDraws
{
    public DefaultDraws(FactorBook book, double horizon)
    {
        Own = new Cause(null, [.. Enumerable.Range(0, book.Count)], unit =>
            book.OwnShapes[unit] * Special.LogOnePlus(horizon * book.Speeds[unit])
        );
        Factors = Array.ConvertAll(book.Factors, factor => new Cause(factor, factor.Units, unit =>
            horizon * book.Speeds[unit]
        ));
    }

    public Cause Own { get; }

    public Cause[] Factors { get; }

    /// <summary>Its units come in order of falling exposure.</summary>
    internal sealed class Cause
    {
        private readonly RiskFactor? factor;
        private readonly int[] units;
        private readonly double[] exposures;
        private readonly double total;
        private readonly AliasTable<int>? table;

        public Cause(RiskFactor? factor, int[] units, Func<int, double> exposure)
        {
            this.factor = factor;
            this.units = [.. units.Where(unit => exposure(unit) > 0).OrderByDescending(exposure)];
            exposures = [.. this.units.Select(exposure)];
            total = CompensatedSum.Of(exposures);
            table =
                total > 0 && factor is not { IsSimultaneous: true }
                    ? new AliasTable<int>(this.units, exposures)
                    : null;
        }

        /// <summary>
        /// Adds the units that it hits within the horizon, some perhaps more than once.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Strike(RandomStream stream, List<int> struck)
        {
            if (factor is { IsSimultaneous: true })
            {
                double time = ParetoSampler.Lomax(factor.Shape, ref stream);
                for (int i = 0; i < units.Length && exposures[i] >= time; i++)
                {
                    struck.Add(units[i]);
                }

                return;
            }

            // Hits are a Poisson process over the units, unless there would be more of them than
            // units.
            double intensity = factor is null ? 1 : Variates.Gamma(ref stream, factor.Shape);
            bool isSparse = intensity * total <= units.Length;
            for (
                long left =
                    isSparse && table is not null
                        ? Variates.Poisson(ref stream, intensity * total)
                        : 0;
                left > 0;
                left--
            )
            {
                struck.Add(table!.Pick(ref stream));
            }

            for (int i = 0; !isSparse && i < units.Length; i++)
            {
                if (-Kernel.Log(stream.NextUniform()) < intensity * exposures[i])
                {
                    struck.Add(units[i]);
                }
            }
        }
    }
}

/// <summary>Each factor has a stream of its own, and so has each unit's loss.</summary>
internal sealed class DefaultSampler(DefaultDraws draws, LossSize[] sizes, ulong seed)
    : ITrialSampler
{
    private readonly ConcurrentBag<Scratch> idle = [];

    public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
    {
        var losses = new List<UnitLoss>();
        for (int i = 0; i < totals.Length; i++)
        {
            losses.Clear();
            Replay(firstTrial + i, losses, cancellation);
            double total = 0;
            foreach (UnitLoss loss in losses)
            {
                total += loss.Loss;
            }

            totals[i] = total;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Scratch scratch = idle.TryTake(out Scratch? spare)
            ? spare
            : new Scratch([], new bool[sizes.Length]);
        draws.Own.Strike(new StreamFamily(seed, 0).Of(trial), scratch.Struck);
        for (int k = 0; k < draws.Factors.Length; k++)
        {
            draws.Factors[k].Strike(new StreamFamily(seed, k + 1).Of(trial), scratch.Struck);
        }

        foreach (int unit in scratch.Struck)
        {
            if (!scratch.IsDown[unit])
            {
                scratch.IsDown[unit] = true;
                RandomStream stream = new StreamFamily(seed, -1 - unit).Of(trial);
                losses.Add(new UnitLoss(unit, sizes[unit].Sample(1, ref stream, cancellation)));
            }
        }

        foreach (int unit in scratch.Struck)
        {
            scratch.IsDown[unit] = false;
        }

        scratch.Struck.Clear();
        idle.Add(scratch);
    }

    private sealed record Scratch(List<int> Struck, bool[] IsDown);
}
