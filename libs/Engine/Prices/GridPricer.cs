using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Prices;

/// <summary>
/// Prices a total from its law on the grid that settles its assets. Two coarser grids show the
/// errors, unless the law lives on that one.
/// </summary>
internal sealed class GridPricer(IAnalyticModel model, double tolerance, Workers workers)
{
    // A premium that misses the tolerance on the assets' grid is worth this many finer ones.
    private const int MostHalvings = 3;

    // The error of a unit's premium may be this many times that allowed to the total.
    private const double UnitLeeway = 4;

    private readonly double certain = CertainShift.SumOf(model);
    private readonly Dictionary<double, AssetGrids?> gridsByLevel = [];

    /// <param name="allocation">Null for the total alone.</param>
    public Priced Price(PriceTerms terms, GridAllocator? allocation)
    {
        if (terms.HasMaximum)
        {
            return new BoundedGrids(model, terms, workers).Price(tolerance);
        }

        if (GridsFor(terms.AssetLevel) is not { } grids)
        {
            return OfCertainLosses(terms, allocation);
        }

        List<GridQuote> rungs = [.. grids.Readings.Select(reading => QuoteOn(reading, terms))];
        for (int halvings = 0; ; halvings++)
        {
            Priced price = WithErrors(rungs, grids.Assets, terms);
            price = price with
            {
                Units = price.HasAllocation ? allocation?.Of(rungs, price) : null,
            };
            if (
                halvings == (model.HasDearGrids ? 0 : MostHalvings)
                || rungs[^1].Reading.IsExact
                || Meets(price)
                || grids.Search.Halve(rungs[^1].Reading, model.MostPoints) is not { } finer
            )
            {
                return price;
            }

            rungs.Add(QuoteOn(finer, terms));
        }
    }

    /// <summary>A figure of the finest grid, with the error that the last three show.</summary>
    public static Estimate OfRungs(IReadOnlyList<GridQuote> rungs, Func<Quote, double> figure)
    {
        GridQuote fine = rungs[^1];
        double value = figure(fine.Quote);
        var own = new Estimate(
            value,
            Math.Abs(figure(fine.Noisy) - value) + Estimate.FromFormula(value).Error
        );
        return fine.Reading.IsExact
            ? own
            : Ladder.WithError(
                new Estimate(figure(rungs[^3].Quote), 0),
                new Estimate(figure(rungs[^2].Quote), 0),
                own
            );
    }

    // Gains may take a premium to 0, however large the losses are.
    private bool Meets(Priced price)
    {
        double allowed = tolerance * (price.Premium.Value - Math.Min(certain, 0));
        return price.Premium.Error <= allowed
            && (price.Units?.Errors.Max() ?? 0) <= UnitLeeway * allowed;
    }

    // No loss but the certain ones is likely enough to count.
    private Priced OfCertainLosses(PriceTerms terms, GridAllocator? allocation)
    {
        Quote quote = terms.Quote(new CappedLaw([], [], certain));
        var amount = Estimate.FromFormula(certain);
        var price = new Priced(amount, amount, amount, new Estimate(quote.Distortion.Parameter, 0));
        return price with { Units = price.HasAllocation ? allocation?.OfCertainLosses() : null };
    }

    // The assets' own error moves the premium by the distorted mass beyond them.
    private static Priced WithErrors(List<GridQuote> rungs, Estimate settled, PriceTerms terms)
    {
        Quote fine = rungs[^1].Quote;
        Estimate assets = settled with { Value = fine.Law.Assets };
        Estimate premium = OfRungs(rungs, quote => quote.Premium)
            .WithErrorAtLeast(assets.Error * fine.Distortion.Of(fine.Law.TailMass));
        return new Priced(
            premium with
            {
                Error = premium.Error + terms.ErrorFromParameter(fine),
            },
            OfRungs(rungs, quote => quote.ExpectedLoss)
                .WithErrorAtLeast(assets.Error * fine.Law.TailMass),
            assets,
            terms.Parameter ?? OfRungs(rungs, quote => quote.Distortion.Parameter)
        );
    }

    // Null if the assets are the certain losses.
    private AssetGrids? GridsFor(double level)
    {
        if (!gridsByLevel.TryGetValue(level, out AssetGrids? grids))
        {
            bool isAtZero = model.Support.ZeroProbability >= level - LevelFigures.Slack;
            grids = gridsByLevel[level] = isAtZero ? null : Settle(level);
        }

        return grids;
    }

    private AssetGrids Settle(double level)
    {
        var whole = new Undivided(model);
        LevelSolution solution = new Refinement(whole, [level], tolerance, [], workers).Solve()[0];
        GridReading fine = solution.Reading!;
        var search = new GridSearch(whole, level, workers);
        return new AssetGrids(
            search,
            fine.IsExact ? [fine] : [Coarser(4), Coarser(2), fine],
            solution.Figures.ValueAtRisk
        );

        GridReading Coarser(int times) =>
            search.At(times * fine.Grid.Step, fine, Limits.MostGridPoints)
            ?? throw new InvalidOperationException(
                $"No coarser grid holds the quantile at level {level}."
            );
    }

    // The quantile's point is shared between the body and the tail.
    private GridQuote QuoteOn(GridReading reading, PriceTerms terms)
    {
        LevelReading level = reading.At(terms.AssetLevel);
        LatticeLaw total = reading.Law.Total;
        long point = level.Cut.Point;
        double tailMass = level.Cut.IsAtom ? MassFromAtom(reading, point) : 1 - terms.AssetLevel;
        var losses = new double[point - total.Start + 1];
        var survivals = new double[losses.Length];
        double before = 1;
        for (int i = 0; i < losses.Length; i++)
        {
            losses[i] = certain + ((total.Start + i) * reading.Grid.Step);
            survivals[i] = before = Math.Max(
                Math.Min(1 - total.AtMost(total.Start + i), before),
                tailMass
            );
        }

        survivals[^1] = tailMass;
        var law = new CappedLaw(losses, survivals, certain + level.Figures.ValueAtRisk.Value);
        CappedLaw noisy = law with
        {
            Survivals = Array.ConvertAll(survivals, survival => survival + level.Noise),
        };
        return new GridQuote(reading, terms.Quote(law), terms.Quote(noisy));
    }

    // Half of the continuous mass in an atom's cell lies below it.
    private static double MassFromAtom(GridReading reading, long point)
    {
        LatticeLaw total = reading.Law.Total;
        double smooth = reading.IsExact ? 0 : total.At(point) - (reading.Law.Atoms?.At(point) ?? 0);
        return Math.Clamp(1 - total.AtMost(point - 1) - (smooth / 2), 0, 1);
    }

    /// <param name="Readings">Coarsest first.</param>
    /// <param name="Assets">Before the certain losses.</param>
    private sealed record AssetGrids(GridSearch Search, GridReading[] Readings, Estimate Assets);
}

/// <param name="Noisy">With every probability raised by its error.</param>
internal sealed record GridQuote(GridReading Reading, Quote Quote, Quote Noisy);
