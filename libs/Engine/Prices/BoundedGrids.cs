using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Prices;

/// <summary>
/// Prices a loss that has a maximum, such as a treaty's recoveries, over the whole of its law.
/// </summary>
internal sealed class BoundedGrids(IAnalyticModel model, PriceTerms terms, Workers workers)
{
    private const int FirstPoints = 256;
    private const int SparePoints = 4;
    private const int MostPoints = 1 << 20;

    // Holding the atoms is worth this many points from the start.
    private const int PointsForAtoms = 1 << 13;

    // Little mass lies beyond these grids, so they need little tilt and have little noise.
    private const double GridLevel = 1 - 1e-8;

    // A law that falls from this many times its noise to nothing in one step has ended.
    private const double SharpEnd = 1e3;

    // Stands for a probability that is lost in the noise. Only costOfCapital tells it from 0.
    private const double Faint = 1e-300;

    private readonly double certain = CertainShift.SumOf(model);

    private double Range => terms.Maximum - certain;

    private double Anchor => model.Support.HasLattice ? model.Support.Spacing : Range;

    public Priced Price(double tolerance)
    {
        if (!(Range > 0) || model.Support.ZeroProbability >= 1)
        {
            var amount = Estimate.FromFormula(certain);
            return new Priced(amount, amount, amount, terms.Parameter!.Value);
        }

        double reach = Reach();
        double step = FirstStep(reach);
        List<GridQuote> rungs = [QuoteOn(step, reach)];
        while (!rungs[^1].Reading.IsExact && (rungs.Count < 3 || Improves(rungs, tolerance)))
        {
            step /= 2;
            rungs.Add(QuoteOn(step, reach));
        }

        Estimate premium = GridPricer.OfRungs(rungs, quote => quote.Premium);
        return new Priced(
            premium with
            {
                Error = premium.Error + terms.ErrorFromParameter(rungs[^1].Quote),
            },
            GridPricer.OfRungs(rungs, quote => quote.ExpectedLoss),
            Estimate.FromFormula(terms.Maximum),
            terms.Parameter!.Value
        );
    }

    // The noise does not fall on a finer grid.
    private bool Improves(List<GridQuote> rungs, double tolerance)
    {
        GridQuote fine = rungs[^1];
        Estimate premium = GridPricer.OfRungs(rungs, quote => quote.Premium);
        double noise = fine.Noisy.Premium - fine.Quote.Premium;
        bool hasStuckNoise =
            noise > premium.Error / 2
            && noise > (rungs[^2].Noisy.Premium - rungs[^2].Quote.Premium) / 2;
        return premium.RelativeError > tolerance
            && !hasStuckNoise
            && 2 * fine.Reading.Grid.Points <= Math.Min(MostPoints, model.MostPoints);
    }

    // A maximum may lie far beyond all that is likely, and a grid that reached it would be too
    // coarse.
    private double Reach()
    {
        double reach = Range;
        while (true)
        {
            GridReading reading = Read(StepFor(reach), reach);
            double seen =
                (SeenPoints(reading) + reading.Law.Total.Start + SparePoints) * reading.Grid.Step;
            if (4 * seen > reach || reading.IsExact)
            {
                return reach;
            }

            reach = 2 * seen;
        }
    }

    private double StepFor(double reach)
    {
        double step = Math.ScaleB(Anchor, Math.ILogB(reach / FirstPoints / Anchor));
        return model.Support is { IsDiscrete: true, HasLattice: true }
            ? Math.Max(step, Anchor)
            : step;
    }

    private double FirstStep(double reach)
    {
        int worth = model.Support.IsDiscrete
            ? Math.Min(MostPoints, model.MostPoints)
            : PointsForAtoms;
        bool holdsAtoms = model.Support.HasLattice && reach / Anchor <= worth;
        return holdsAtoms ? Math.Min(StepFor(reach), Anchor) : StepFor(reach);
    }

    private GridReading Read(double step, double reach) =>
        new(
            model,
            Grid.Exact(step, (int)Math.Ceiling(reach / step) + SparePoints, GridLevel),
            workers
        );

    private static double Survival(GridReading reading, long point) =>
        1 - reading.Law.Total.AtMost(point);

    private static double Noise(GridReading reading, long point) =>
        reading.Law.Total.Noise(reading.Grid, point, 1 - GridLevel) + Special.FewRoundings;

    // Those beyond which there is more mass than noise.
    private static int SeenPoints(GridReading reading)
    {
        LatticeLaw total = reading.Law.Total;
        long point = total.Start;
        while (point < total.End && Survival(reading, point) > Noise(reading, point))
        {
            point++;
        }

        return (int)(point - total.Start);
    }

    // Past the last point that is seen, the law has either ended or fades on towards the maximum.
    private GridQuote QuoteOn(double step, double reach)
    {
        GridReading reading = Read(step, reach);
        LatticeLaw total = reading.Law.Total;
        long[] points =
        [
            .. Enumerable.Range(0, SeenPoints(reading) + 1).Select(i => total.Start + i),
        ];
        double[] losses = Array.ConvertAll(points, point =>
            Math.Min(certain + (point * step), terms.Maximum)
        );
        double[] survivals = [.. points[..^1].Select(point => Survival(reading, point)), 0];
        double[] noisy =
        [
            .. points[..^1].Select(point => Survival(reading, point) + Noise(reading, point)),
            0,
        ];
        double lastNoise = Noise(reading, Math.Min(points[^1], total.End - 1));
        if (points.Length == 1 || survivals[^2] < SharpEnd * lastNoise)
        {
            // It fades within about as far again as it has come.
            double fadedBy = Math.Min(
                losses[^1] + Math.Max(losses[^1] - losses[0], reach),
                terms.Maximum
            );
            losses = [.. losses, fadedBy];
            survivals = [.. survivals[..^1], Faint, Faint];
            noisy = [.. noisy[..^1], 2 * lastNoise, Faint];
        }

        return new GridQuote(
            reading,
            terms.Quote(new CappedLaw(losses, survivals, terms.Maximum)),
            terms.Quote(new CappedLaw(losses, noisy, terms.Maximum))
        );
    }
}
