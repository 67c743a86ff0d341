using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>Obligors of one class with the same loss given default.</summary>
/// <param name="First">One of them.</param>
internal readonly record struct LossGroup(int Class, int First, int Count);

/// <summary>
/// The spacings of the rules over the factor and over the logarithm of the scale.
/// </summary>
internal readonly record struct Spacings(double Score, double Scale);

/// <summary>
/// A book that hangs on one factor, without its certain losses, as the analytic engine takes it.
/// </summary>
internal sealed class OneFactorAnalysis : IAnalyticModel
{
    // In about nanoseconds for one grid: what it may cost, and what one node costs.
    private const double QuickBudget = 3e9;
    private const double PatientBudget = 1e11;
    private const double CostPerGroup = 150;
    private const double CostPerPoint = 120;
    private const double CostPerRandomPoint = 15;
    private const int FewestNodes = 50;

    // The points that the usual tolerance takes, and the most that are worth an exact law.
    private const int UsualPoints = 1 << 15;
    private const int SmoothPoints = 1 << 13;
    private const int MostUnroundedPoints = 400_000;
    private const int MostRoundedPoints = 1 << 20;

    // Each random loss keeps two spectra. This many points of them take some hundreds of megabytes.
    private const double MostSpectrumPoints = 8e6;

    // A high quantile lies within about so many deviations of the mean.
    private const double Deviations = 14;
    private const double NegligibleLog = -45;

    private readonly ThresholdModel model;
    private readonly double[] signs;
    private readonly Lazy<Cumulants> cumulants;

    private OneFactorAnalysis(ThresholdModel model, double[] signs)
    {
        this.model = model;
        this.signs = signs;
        GroupOf = new int[Book.Count];
        Groups = Pool();
        UnitMeans = [.. model.UnitMeans.Select((mean, i) => GroupOf[i] < 0 ? 0 : mean)];
        TypicalLosses = [.. model.TypicalLosses.Select((loss, i) => GroupOf[i] < 0 ? 0 : loss)];
        cumulants = new(ComputeCumulants);
    }

    public RiskClasses Classes => model.Classes;

    public ThresholdBook Book => Classes.Book;

    public LossGroup[] Groups { get; }

    /// <summary>-1 for an obligor whose loss is 0 or certain.</summary>
    public int[] GroupOf { get; }

    public double[] UnitMeans { get; }

    public double[] TypicalLosses { get; }

    public Cumulants Cumulants => cumulants.Value;

    public double MomentError => 1e-11;

    public Support Support => field ??= ComputeSupport();

    public double[]? CertainLosses =>
        Classes.Certain.Length == 0
            ? null
            : [.. Book.Losses.Select((loss, i) => Book.IsCertain(i) ? loss : 0)];

    public int MostPoints { get; private set; }

    public bool HasDearGrids => true;

    private IEnumerable<LossSize> Sizes => Groups.Select(group => Book.SizeOf(group.First));

    private bool IsDiscrete => Book.LossUnit is not null || Sizes.All(size => size.IsDiscrete);

    public static Ability<IAnalyticModel> Of(ThresholdModel model)
    {
        if (model.Classes.SignsOnOneFactor() is not { } signs)
        {
            return new("Its obligors hang on several factors.");
        }

        double budget = model.IsPatient ? PatientBudget : QuickBudget;
        bool mayFit = model.Classes.Count * CostPerGroup * FewestNodes <= budget;
        if (mayFit && new OneFactorAnalysis(model, signs) is var analysis && analysis.Fits(budget))
        {
            return new(analysis);
        }

        return new(
            model.IsPatient
                ? "Its grids would take too long or too much memory. A coarse lossUnit makes "
                    + "them smaller."
                : "That is quicker than grids for a book with so many different loans. With a "
                    + "coarse lossUnit, or with method: analytic, it may have an analytic total."
        );
    }

    public IGridLaw LawOn(Grid grid, Workers workers) => new OneFactorLaw(this, grid, workers);

    /// <summary>Writes each class's probability of default at a node.</summary>
    public void PdsAt(FactorNode node, Span<Chance> pds)
    {
        for (int c = 0; c < pds.Length; c++)
        {
            pds[c] = Classes[c].IsInDefault
                ? Chance.One
                : Chance.OfNormalScore(
                    Classes[c].Index(node.Scale.Value, signs[c] * node.Score.Value)
                );
        }
    }

    public FactorNode[] Nodes(Spacings spacings) =>
        FactorNodes.Product(
            FactorNodes.Scores(spacings.Score),
            FactorNodes.Scales(Classes, spacings.Scale)
        );

    /// <summary>
    /// The widths of the integrand's narrowest features, among the totals up to an amount. A
    /// feature is as wide as the change of the factor that moves the conditional mean by a
    /// conditional deviation.
    /// </summary>
    public Spacings Widths(double reach)
    {
        // A few defaults already make features of about 1 / (5 slope).
        const double FewDefaults = 25;
        const double LeastScaleSharpness = 20;
        double ofScore = 0;
        double ofScale = 0;
        foreach (RulePoint score in FactorNodes.Scores(1))
        {
            Response response = ResponseAt(score.Value);
            if (response.Variance > 0 && response.Mean - Math.Sqrt(response.Variance) <= reach)
            {
                double squared = response.ToScore * response.ToScore;
                ofScore = Math.Max(ofScore, squared / response.Variance);
                ofScale = Math.Max(
                    ofScale,
                    response.ToScale * response.ToScale / (response.Variance + squared)
                );
            }
        }

        double slope = Classes.All.Select(one => one.Slope).DefaultIfEmpty().Max();
        return new Spacings(
            1 / Math.Sqrt(1 + (FewDefaults * slope * slope) + ofScore),
            1 / Math.Sqrt(LeastScaleSharpness + (2 * Book.Freedom) + ofScale)
        );
    }

    private Response ResponseAt(double score)
    {
        Response sum = default;
        foreach (
            int c in Enumerable
                .Range(0, Classes.Count)
                .Where(c => !Classes[c].IsInDefault && double.IsFinite(Classes.Sums[c].Squares))
        )
        {
            double index = Classes[c].Index(Classes.TypicalScale, signs[c] * score);
            Chance pd = Chance.OfNormalScore(index);
            double rate = Classes.Sums[c].Loss * RiskClasses.Density(index);
            sum.Mean += Classes.Sums[c].Loss * pd.Below;
            sum.Variance += Classes.Sums[c].Squares * pd.Below * pd.Above;
            sum.ToScore += rate * Classes[c].Slope;
            sum.ToScale += rate * Classes[c].Offset * Classes.TypicalScale;
        }

        return sum;
    }

    // Sets the most points as well.
    private bool Fits(double budget)
    {
        ExactMoments moments = model.Moments;
        double reach =
            moments.Mean - Classes.CertainSum + (Deviations * Math.Sqrt(moments.LeastVariance));
        int random = Groups.Count(group => Book.Laws?[group.First] is not null);
        int spectra = Groups
            .Where(group => Book.Laws?[group.First] is not null)
            .Select(group => Book.SizeOf(group.First))
            .Distinct()
            .Count();
        double perNode = budget / Nodes(Widths(reach)).Length;
        double affordable = Math.Min(
            (perNode - (CostPerGroup * Groups.Length))
                / (CostPerPoint + (CostPerRandomPoint * random)),
            MostSpectrumPoints / spectra
        );
        if (Book.LossUnit is { } unit && double.IsFinite(reach))
        {
            MostPoints = MostRoundedPoints;
            return reach / unit <= Math.Min(affordable, MostRoundedPoints / 2);
        }

        MostPoints = (int)Math.Clamp(2 * affordable, UsualPoints, MostUnroundedPoints);
        double spacing = Spacing();
        double exact = IsDiscrete && spacing > 0 ? reach / spacing : double.PositiveInfinity;
        return Groups.Length == 0
            || affordable >= Math.Min(exact, random == Groups.Length ? SmoothPoints : UsualPoints);
    }

    private LossGroup[] Pool()
    {
        var groups = new List<LossGroup>();
        var known = new Dictionary<GroupKey, int>();
        for (int i = 0; i < GroupOf.Length; i++)
        {
            GroupOf[i] = -1;
            if (Classes.ClassOf[i] is >= 0 and var c)
            {
                var key = new GroupKey(c, Book.SizeOf(i));
                if (known.TryAdd(key, groups.Count))
                {
                    groups.Add(new LossGroup(c, i, 0));
                }

                int g = GroupOf[i] = known[key];
                groups[g] = groups[g] with { Count = groups[g].Count + 1 };
            }
        }

        return [.. groups];
    }

    private Cumulants ComputeCumulants()
    {
        ExactMoments moments = model.Moments;
        double mean = moments.HasInfiniteMean ? moments.Mean : CompensatedSum.Of(UnitMeans);
        if (moments.Third is { } infinite)
        {
            return new Cumulants(mean, moments.LeastVariance, infinite);
        }

        // The sums over each class that its conditional third cumulant needs besides.
        var thirds = new double[Classes.Count];
        var mixed = new double[Classes.Count];
        var cubes = new double[Classes.Count];
        foreach (LossGroup group in Groups)
        {
            (double size, double variance, double third) = Book.LossCumulants(group.First);
            thirds[group.Class] += group.Count * third;
            mixed[group.Class] += group.Count * size * variance;
            cubes[group.Class] += group.Count * size * size * size;
        }

        var pds = new Chance[Classes.Count];
        double slope = Classes.All.Select(one => one.Slope).DefaultIfEmpty().Max();
        FactorNode[] nodes = Nodes(
            new Spacings(
                0.5 / Math.Sqrt(1 + (3 * slope * slope)),
                FactorNodes.FineScaleSpacing(Classes)
            )
        );
        return new Cumulants(mean, moments.LeastVariance, Cumulants.Mix(nodes.Select(Given)).Third);

        Cumulants.Outcome Given(FactorNode node)
        {
            PdsAt(node, pds);
            Cumulants sum = default;
            for (int c = 0; c < pds.Length; c++)
            {
                (double p, double q) = pds[c];
                ClassSums sums = Classes.Sums[c];
                sum += new Cumulants(
                    p * sums.Loss,
                    p * (sums.Squares - (p * sums.SquaredMeans)),
                    p * (thirds[c] + (q * ((3 * mixed[c]) + ((q - p) * cubes[c]))))
                );
            }

            return new Cumulants.Outcome(node.Weight, sum);
        }
    }

    // Atoms beside a density are not kept apart, so they count as off every lattice.
    private double Spacing()
    {
        if (IsDiscrete)
        {
            return Book.LossUnit ?? Lattice.Spacing(Sizes.SelectMany(size => size.Atoms));
        }

        return Sizes.Any(size => size.Atoms.Any(atom => atom > 0)) ? 0 : double.PositiveInfinity;
    }

    private Support ComputeSupport()
    {
        const double ZeroError = 1e-11;
        return new Support(
            Spacing(),
            IsDiscrete ? 1 : ChanceOfNone([.. Sizes.Select(size => 1 - size.AtomMass)]),
            ChanceOfNone([.. Groups.Select(ChanceOfLoss)]),
            IsDiscrete,
            Groups.Aggregate(default(Lumps), (sum, group) =>
                sum + Book.SizeOf(group.First).Lumps(group.Count * Classes[group.Class].Pd)
            ),
            IsRounded: Book.LossUnit is not null
        )
        {
            ZeroError = ZeroError,
        };
    }

    // Rounding may take a small loss to 0.
    private double ChanceOfLoss(LossGroup group) =>
        Book.Laws?[group.First]?.Survival(0)
        ?? Math.Min(Book.Losses[group.First] / Book.LossUnit ?? 1, 1);

    // That no default of a certain kind happens, given each group's share of such defaults.
    private double ChanceOfNone(double[] shares)
    {
        Spacings widths = Widths(0);
        var pds = new Chance[Classes.Count];
        CompensatedSum some = default;
        foreach (FactorNode node in Nodes(new Spacings(widths.Score / 2, widths.Scale / 2)))
        {
            PdsAt(node, pds);
            double log = 0;
            for (int g = 0; g < Groups.Length && log > NegligibleLog; g++)
            {
                log +=
                    Groups[g].Count * Special.LogOnePlus(-pds[Groups[g].Class].Below * shares[g]);
            }

            some.Add(-node.Weight * Special.ExpMinusOne(log));
        }

        return Math.Max(1 - some.Value, 0);
    }

    private readonly record struct GroupKey(int Class, LossSize Size);

    // The conditional mean and variance, and the mean's derivatives.
    private record struct Response(double Mean, double Variance, double ToScore, double ToScale);
}
