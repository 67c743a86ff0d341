using System.Runtime.InteropServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>
/// What a sector's default can be: an obligor and its loss, in loss units so that totals are exact.
/// </summary>
/// <remarks>
/// A random or joint loss has the complement of its index in <see cref="Events"/> for its obligor.
/// </remarks>
internal sealed class CreditDefaults
{
    /// <param name="theta">The tilt.</param>
    public CreditDefaults(Sector sector, double? lossUnit, double theta = 0)
    {
        Frequency = theta == 0 ? sector.Frequency : sector.TiltedCount(theta);
        Events =
            theta == 0
                ? sector.Events
                : Array.ConvertAll(sector.Events, other =>
                    other with
                    {
                        Law = Tilting.Of(other.Law!, theta),
                    }
                );
        if (Events.Length == 0 && sector.Sizes is { } sizes)
        {
            BySize = new SizeTable(sizes, theta);
            return;
        }

        var outcomes = new List<UnitLoss>();
        var weights = new List<double>();
        for (int entry = 0; entry < sector.Obligors.Length; entry++)
        {
            var split = new SplitLoss(sector.Losses[entry], lossUnit);
            Add(entry, split.Lower, 1 - split.UpperShare);
            Add(entry, split.Lower + 1, split.UpperShare);
        }

        outcomes.AddRange(sector.Events.Select((_, i) => new UnitLoss(~i, 0)));
        weights.AddRange(
            sector.Events.Select(other =>
                other.Intensity
                / sector.Intensity
                * (theta == 0 ? 1 : 1 + Tilting.Growth(other.Law!, theta))
            )
        );
        Table = new AliasTable<UnitLoss>(
            CollectionsMarshal.AsSpan(outcomes),
            CollectionsMarshal.AsSpan(weights)
        );

        void Add(int entry, double loss, double share)
        {
            if (share * sector.Shares[entry] > 0)
            {
                outcomes.Add(new UnitLoss(sector.Obligors[entry], loss));
                weights.Add(
                    share * sector.Shares[entry] * Math.Exp(theta * loss * (lossUnit ?? 1))
                );
            }
        }
    }

    public DivisibleFrequency Frequency { get; }

    public CreditEvent[] Events { get; }

    /// <summary>Null where <see cref="BySize"/> serves.</summary>
    public AliasTable<UnitLoss>? Table { get; }

    /// <summary>For fixed losses on a loss unit.</summary>
    public SizeTable? BySize { get; }
}
