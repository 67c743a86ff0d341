using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>One amount with no atoms. Its law goes on a grid as it is, with no transform.</summary>
internal sealed class SmoothAmount(Severity severity) : IAnalyticModel
{
    public double[] UnitMeans => [Cumulants.Mean];

    public double[] TypicalLosses => UnitMeans;

    public Cumulants Cumulants { get; } = severity.Cumulants;

    public Support Support { get; } =
        new(
            double.PositiveInfinity,
            AtomMass: 0,
            ZeroProbability: 0,
            IsDiscrete: false,
            Lumps: default
        );

    public IGridLaw LawOn(Grid grid, Workers workers) =>
        new Law(
            new LatticeLaw(0, severity.Masses(grid.Step, grid.Points).Values, Special.FewRoundings)
        );

    private sealed record Law(LatticeLaw Total) : IGridLaw
    {
        public LatticeLaw? Atoms => null;

        public IReadOnlyList<UnitIntegrals> Integrate(
            IReadOnlyList<TailCut> cuts,
            Workers workers
        ) => throw new InvalidOperationException("A lone unit's loss is read from its total.");
    }
}
