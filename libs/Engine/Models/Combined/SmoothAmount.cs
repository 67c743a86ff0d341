using ShockPlatform.Engine.Distributions;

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

    public IGridLaw LawOn(Grid grid, Workers workers)
    {
        var masses = new double[grid.Points];
        severity.Discretise(grid.Step, masses);
        double before = 1;
        foreach (ref double mass in masses.AsSpan())
        {
            double survival = mass;
            mass = before - survival;
            before = survival;
        }

        return new Law(new LatticeLaw(0, masses, Special.FewRoundings));
    }

    private sealed record Law(LatticeLaw Total) : IGridLaw
    {
        public LatticeLaw? Atoms => null;

        public IReadOnlyList<UnitIntegrals> Integrate(
            IReadOnlyList<TailCut> cuts,
            Workers workers
        ) => throw new InvalidOperationException("A lone unit's loss is read from its total.");
    }
}
