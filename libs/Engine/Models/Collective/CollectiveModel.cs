using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

internal sealed record CollectiveUnit(Frequency Frequency, Severity Severity)
{
    public Cumulants Cumulants { get; } = Cumulants.Compound(Frequency.Cumulants, Severity.Cumulants);

    public bool IsDiscrete => Severity.Atoms.Count > 0;

    public double LogZeroProbability => Frequency.LogGenerating(-Severity.Survival(0)).Real;

    // Claims that vary by more than a fifth of their mean leave no comb in a sum of several.
    public Lumps Lumps
    {
        get
        {
            (double mean, double variance, _) = Severity.Cumulants;
            double count = Frequency.Cumulants.Mean;
            return IsDiscrete || variance < 0.04 * mean * mean ? new Lumps(count, count * mean, count * (variance + (mean * mean))) : default;
        }
    }
}

/// <summary>Independent units, each the sum of a random number of claims.</summary>
internal sealed class CollectiveModel : ILossModel
{
    private readonly IReadOnlyList<CollectiveUnit> units;

    public CollectiveModel(IReadOnlyList<CollectiveUnit> units)
    {
        this.units = units;
        UnitMeans = [.. units.Select(unit => unit.Cumulants.Mean)];
        Cumulants = units.Aggregate(default(Cumulants), (sum, unit) => sum + unit.Cumulants) with { Mean = CompensatedSum.Of(UnitMeans) };
        TypicalLosses = [.. units.Select(unit => unit.Cumulants.Mean > 0 ? unit.Severity.Cumulants.Mean : 0)];
        CollectiveUnit[] losing = [.. units.Where(unit => unit.Cumulants.Mean > 0)];
        Support = new Support(
            Lattice.Spacing(losing.SelectMany(unit => unit.Severity.Atoms)),
            AtomMass: Math.Exp(losing.Where(unit => !unit.IsDiscrete).Sum(unit => unit.LogZeroProbability)),
            ZeroProbability: Math.Exp(losing.Sum(unit => unit.LogZeroProbability)),
            IsDiscrete: losing.All(unit => unit.IsDiscrete),
            losing.Aggregate(default(Lumps), (sum, unit) => sum + unit.Lumps));
    }

    public Cumulants Cumulants { get; }

    public double[] UnitMeans { get; }

    public double[] TypicalLosses { get; }

    public Support Support { get; }

    // A count costs about as much as ten claims.
    public double DrawsPerTrial => units.Sum(unit => 10 + unit.Severity.DrawsFor(unit.Frequency.Cumulants.Mean));

    public IGridLaw LawOn(Grid grid, Workers workers) => new CollectiveLaw(units, Support, grid, workers);

    public ITrialSampler Sampler(ulong seed) => new CollectiveSampler(units, seed);
}
