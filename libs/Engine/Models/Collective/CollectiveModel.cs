using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Reinsurance;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// The collective risk model with contagion (Li and Ferrara). Each unit has a random number of
/// claims of random size, and its loss is what its covers pay of them. Units are independent but
/// for the multipliers that they share: a frequency contagion scales their mean counts, and a
/// severity contagion their claims.
/// </summary>
/// <remarks>
/// Simulation draws the multipliers, then each unit's count and claims. For a grid, each unit
/// becomes a <see cref="Line"/>, and lines that share a multiplier form a <see cref="Block"/>.
/// Blocks are independent, so their transforms multiply.
/// </remarks>
internal sealed class CollectiveModel : ILossModel
{
    // Each nested quadrature multiplies the work by about a hundred.
    private const int MostDepth = 2;

    private readonly int engineUnits;
    private readonly CollectiveAnalysis? analysis;
    private readonly Lazy<Summary> summary;

    // Null if some unit is no line.
    private readonly Line[]? lines;

    /// <param name="nameOf">Of a unit, for the reason why it is not analytic.</param>
    /// <param name="mayDecline">
    /// It has no analytic total if simulation would be far quicker.
    /// </param>
    public CollectiveModel(
        IReadOnlyList<CollectiveUnit> units,
        bool recurses = false,
        Func<int, string>? nameOf = null,
        bool mayDecline = false
    )
    {
        Recurses = recurses;
        Units = Numbered(units);
        engineUnits = units.Sum(unit => unit.EngineUnits);
        Line?[] found = [.. Units.Select(Line.Of)];
        int tangled = Array.IndexOf(found, null);
        if (tangled >= 0)
        {
            Analytic = new(
                $"The loss of the unit {nameOf?.Invoke(tangled)} joins an "
                    + "aggregate layer to another sum of the same claims, which takes "
                    + "a grid of several dimensions."
            );
        }
        else
        {
            lines = [.. found.OfType<Line>().Where(line => line.CanLose)];
            var whole = new CollectiveAnalysis(this, lines);
            string? obstacle = Obstacle(whole, mayDecline);
            analysis = obstacle is null ? whole : null;
            Analytic = new Ability<IAnalyticModel>(whole).Unless(obstacle);
        }

        summary = new(() => analysis?.Summary ?? SumOfCovers());
    }

    /// <summary>With their covers' engine units filled in.</summary>
    public IReadOnlyList<CollectiveUnit> Units { get; }

    public bool Recurses { get; }

    /// <summary>For what is computed on first use.</summary>
    public Workers Workers { get; init; } = Workers.One;

    public Ability<IAnalyticModel> Analytic { get; }

    public Ability<IEventModel> Events =>
        Units.Any(unit => unit.Frequency.IsHeavy)
            ? new("A count with an infinite variance can have more claims than can be listed.")
            : new(new ClaimEvents(Units, lines));

    /// <summary>
    /// Every cover rises with the claims, so their dependence only adds to the variance.
    /// </summary>
    public ExactMoments Moments
    {
        get
        {
            double tailIndex = Units.Min(unit => unit.TailIndex);
            Cumulants total = summary.Value.Cumulants;
            ExactMoments moments = analysis is null
                ? ExactMoments.OfRisingTerms(total, tailIndex)
                : ExactMoments.Of(total, tailIndex);
            return moments with { RelativeError = Estimate.FormulaError + summary.Value.Error };
        }
    }

    // Annual terms take grids of their own.
    public bool HasDearMoments =>
        Units.Any(unit => unit.Covers.Any(cover => !cover.Annual.IsProportional));

    public double[] UnitMeans => field ??= MeansIn(summary.Value);

    public double[] TypicalLosses => field ??= FindTypicalLosses();

    public int UnitCount => engineUnits;

    public bool HasInfiniteMean =>
        Units.Any(unit => unit.TailIndex <= 1) && Moments.HasInfiniteMean;

    public double DrawsPerTrial => Units.Sum(CollectiveSampler.Draws);

    public ITrialSampler Sampler(ulong seed) => new CollectiveSampler(Units, seed);

    public Func<CancellationToken, Estimate[]>? CumulantsUpTo(int order)
    {
        if (order <= 3 || lines is null || !lines.All(line => line.HasCumulantsUpTo(order)))
        {
            return null;
        }

        return _ =>
            [
                .. CumulantSeries
                    .Sum(lines.Select(line => line.CumulantsUpTo(order)), order)
                    .Select(Estimate.FromFormula),
            ];
    }

    /// <summary>By engine unit.</summary>
    public double[] MeansIn(Summary losses) =>
        [.. Enumerable.Range(0, engineUnits).Select(unit => losses.Means.GetValueOrDefault(unit))];

    private static List<CollectiveUnit> Numbered(IReadOnlyList<CollectiveUnit> units)
    {
        var numbered = new List<CollectiveUnit>();
        int first = 0;
        foreach (CollectiveUnit unit in units)
        {
            numbered.Add(
                unit with
                {
                    Covers =
                    [
                        .. unit.Covers.Select(
                            (cover, i) =>
                                cover with
                                {
                                    Unit = unit.SplitsCovers ? first + i : first,
                                }
                        ),
                    ],
                }
            );
            first += unit.EngineUnits;
        }

        return numbered;
    }

    private string? Obstacle(CollectiveAnalysis whole, bool mayDecline)
    {
        if (whole.Depth > MostDepth)
        {
            return $"The contagion groups overlap so that the total is an integral in {whole.Depth} dimensions.";
        }

        return
            mayDecline
            && whole.NestedAnnualLines > 0
            && whole.Cost.Seconds
                > TrialCost.GridBudget(TrialCost.UsualTrials, DrawsPerTrial, whole.Cost)
            ? "Yearly terms under two contagions would make grids take longer. To "
                + "have one all the same, ask for method: analytic."
            : null;
    }

    // One cover alone is always a line.
    private Summary SumOfCovers()
    {
        IEnumerable<Line> covers = Units.SelectMany(unit =>
            unit.Covers.Select(cover => Line.Of(unit with { Covers = [cover] })!)
        );
        return Summary.Sum([
            .. covers
                .Where(line => line.CanLose)
                .Select(line => new CollectiveAnalysis(this, [line]).Summary),
        ]);
    }

    private double[] FindTypicalLosses()
    {
        var losses = new double[engineUnits];
        foreach (CollectiveUnit unit in Units)
        {
            foreach (
                Cover cover in unit.Covers.Where(cover =>
                    UnitMeans[cover.Unit] > 0 && !cover.PaysNothing
                )
            )
            {
                losses[cover.Unit] = Math.Max(
                    losses[cover.Unit],
                    cover.TypicalPayment(unit.Severity)
                );
            }
        }

        return losses;
    }
}
