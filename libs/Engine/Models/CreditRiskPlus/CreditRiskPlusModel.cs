using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>CreditRisk+ with independent gamma factors: the sum of one independent compound loss per sector.</summary>
internal sealed class CreditRiskPlusModel : ILossModel
{
    private readonly Sector[] sectors;
    private readonly double? lossUnit;
    private readonly Lazy<CreditDefaults?[]> defaults;

    public CreditRiskPlusModel(CreditBook book, double? lossUnit = null, LossRounding rounding = LossRounding.Stochastic)
    {
        this.lossUnit = lossUnit;
        book = lossUnit is { } unit ? book.Rounded(unit, rounding) : book;
        sectors = [.. book.Factors.Prepend(book.Idiosyncratic()).Select(factor => new Sector(book, factor, lossUnit))];
        defaults = new(() => [.. sectors.Select(sector => sector.Intensity > 0 ? new CreditDefaults(sector, lossUnit) : null)]);
        Cumulants = sectors.Aggregate(default(Cumulants), (sum, sector) => sum + sector.Cumulants);
        UnitMeans = new double[book.Losses.Length];
        TypicalLosses = new double[book.Losses.Length];
        Lumps lumps = default;
        for (int i = 0; i < UnitMeans.Length; i++)
        {
            UnitMeans[i] = book.Losses[i] * book.Intensities[i];
            TypicalLosses[i] = UnitMeans[i] > 0 ? Math.Max(book.Losses[i], lossUnit ?? 0) : 0;
            lumps += new Lumps(book.Intensities[i], UnitMeans[i], UnitMeans[i] * book.Losses[i]);
        }

        double zeroProbability = Math.Exp(sectors.Sum(sector => sector.Frequency.LogGenerating(-ChanceOfLoss(sector)).Real));
        Support = new Support(lossUnit ?? Lattice.Spacing(TypicalLosses), 1, zeroProbability, IsDiscrete: true, lumps, IsRounded: lossUnit is not null);
    }

    public Cumulants Cumulants { get; }

    public double[] UnitMeans { get; }

    public double[] TypicalLosses { get; }

    public Support Support { get; }

    // A factor and its count cost about as much as thirty defaults.
    public double DrawsPerTrial => sectors.Sum(sector => 30 + sector.Intensity);

    public IGridLaw LawOn(Grid grid, Workers workers)
        => new CreditLaw([.. sectors.Where(sector => sector.Intensity > 0)], UnitMeans.Length, grid, workers);

    public ITrialSampler Sampler(ulong seed) => new CreditSampler(defaults.Value, lossUnit ?? 1, seed);

    // Stochastic rounding can turn a default into no loss.
    private double ChanceOfLoss(Sector sector)
    {
        if (lossUnit is not { } unit)
        {
            return 1;
        }

        Span<double> survival = stackalloc double[1];
        sector.Discretise(unit, survival);
        return survival[0];
    }
}
