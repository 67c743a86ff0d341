using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>A block whose law, and whose units' parts of it, come from its spectrum.</summary>
internal sealed class SpectrumLaw : BlockLaw
{
    // Points times units: 64 MB.
    private const int MostKept = 1 << 23;

    private readonly Grid grid;
    private readonly IEnumerable<UnitMasses> units;
    private readonly Lazy<UnitMasses[]>? kept;

    /// <param name="engineUnits">
    /// The block's. A lone one has all of the loss, and needs no spectrum of its own.
    /// </param>
    public SpectrumLaw(Spectrum spectrum, int[] engineUnits, Summation summation)
    {
        grid = summation.Grid;
        (Mean, Error, TailError) = (spectrum.Mean, spectrum.Error, spectrum.TailError);
        Roundoff = spectrum.Roundoff + (4 * Special.Epsilon);
        double[] masses = summation.Transform.Invert(spectrum.Values, 0);
        Compound = new Compound(FinishedLaw.Once, new FinishedLaw(masses));
        units = engineUnits.Length == 1 ? engineUnits.Select(Whole) : spectrum.Units.Select(Part);
        kept = (long)engineUnits.Length * grid.Points <= MostKept ? new(() => [.. units]) : null;

        UnitMasses Whole(int unit) =>
            new(unit, Mean, [.. masses.Select((mass, k) => k * grid.Step * mass)]);

        UnitMasses Part(UnitSpectrum unit) =>
            new(unit.Unit, unit.Mean, summation.Transform.Invert(unit.Values, 0));
    }

    public override Compound Compound { get; }

    public override double Mean { get; }

    public override double Error { get; }

    public override double TailError { get; }

    public override double Roundoff { get; }

    public override IEnumerable<UnitIntegral> Integrate(
        Func<double[], LatticeLaw> palmLaw,
        IReadOnlyList<TailCut> cuts
    )
    {
        var survival = new double[grid.Points];
        Compound.Claim.Discretise(grid.Step, survival);
        LatticeLaw others = palmLaw(survival);
        return
        [
            .. (kept?.Value ?? units).SelectMany(unit =>
                cuts.Select((cut, c) => Integral(unit, others, cut, c))
            ),
        ];
    }

    private static UnitIntegral Integral(UnitMasses unit, LatticeLaw others, TailCut cut, int index)
    {
        double atQuantile = 0;
        CompensatedSum inBody = default;
        for (int size = 1; size < unit.Masses.Length; size++)
        {
            atQuantile += unit.Masses[size] * cut.Near(others, size);
            inBody.Add(unit.Masses[size] * cut.Body(others, size));
        }

        return new UnitIntegral(unit.Unit, index, atQuantile, unit.Mean, inBody.Value);
    }

    /// <summary>E[X; S = k] for each point k.</summary>
    private sealed record UnitMasses(int Unit, double Mean, double[] Masses);
}
