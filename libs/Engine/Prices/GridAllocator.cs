using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Prices;

/// <summary>
/// The linear natural allocation on grids. Below the assets a, a unit pays its mean given the total
/// under the distorted law. From there on it pays a g(P(total >= a)) E[unit / total | total >= a].
/// </summary>
/// <param name="units">Sums the model's units to those that are priced.</param>
internal sealed class GridAllocator(
    IAnalyticModel model,
    Func<double[], double[]> units,
    double tolerance,
    Workers workers
)
{
    // The last band leaves at most this share of the tail, and at least this probability.
    private const double LeftAtLast = 1e-8;
    private const double LeastTail = 1e-9;

    // A band's grid may have so many points, or a few times those of the assets' grid.
    private const int BandPoints = 1 << 13;
    private const int ExactBandPoints = 1 << 18;
    private const int TimesThePoints = 4;

    // An error is this many times the change from a coarser grid.
    private const double Margin = 2;

    private readonly double certain = CertainShift.SumOf(model);
    private readonly double[] certainByUnit = units(
        model.CertainLosses ?? new double[model.UnitMeans.Length]
    );

    // The tail's shares do not depend on the distortion.
    private readonly Dictionary<double, EstimateColumn> tailsByMass = [];

    // The tail is taken in bands, each on a grid of its own that leaves this share of it to the
    // next. So a heavy tail does not make the first band's grid coarse.
    private double LeftByBand => double.IsFinite(model.Cumulants.Third) ? 1.0 / 128 : 1.0 / 8;

    /// <param name="rungs">Coarsest first.</param>
    public EstimateColumn Of(IReadOnlyList<GridQuote> rungs, Priced price)
    {
        GridQuote fine = rungs[^1];
        CappedLaw law = fine.Quote.Law;
        EstimateColumn tail =
            law.Assets > 0
                ? Tail(law.TailMass, fine.Reading)
                : new EstimateColumn(certainByUnit.Length);
        EstimateColumn premiums = On(fine, tail);
        double[] coarser = fine.Reading.IsExact ? premiums.Values : On(rungs[^2], tail).Values;
        double size = premiums.Values.Sum(Math.Abs);
        for (int j = 0; j < coarser.Length && size > 0; j++)
        {
            double ofTotal = price.Premium.Error * Math.Abs(premiums.Values[j]) / size;
            premiums.Errors[j] += Math.Max(
                Margin * Math.Abs(premiums.Values[j] - coarser[j]),
                ofTotal
            );
        }

        return premiums;
    }

    /// <summary>
    /// Where the assets are just the certain losses, which every outcome reaches.
    /// </summary>
    public EstimateColumn OfCertainLosses()
    {
        double noLoss = model.Support.ZeroProbability;
        var premiums = new EstimateColumn(certainByUnit.Length);
        bool hasTail = certain > 0 && 1 - noLoss > LeastTail / LeftByBand;
        EstimateColumn? tail = hasTail ? Tail(1 - noLoss, null) : null;
        for (int j = 0; j < certainByUnit.Length && certain > 0; j++)
        {
            Estimate share = tail?[j] ?? new Estimate(certainByUnit[j] / certain, 1);
            premiums[j] = new Estimate(
                (noLoss * certainByUnit[j]) + ((1 - noLoss) * certain * share.Value),
                (1 - noLoss) * certain * share.Error
            );
        }

        return premiums;
    }

    private EstimateColumn On(GridQuote rung, EstimateColumn tail)
    {
        (CappedLaw law, Distortion distortion, _, _) = rung.Quote;
        double[] weights =
        [
            .. law.Survivals.Select(
                (survival, i) => distortion.Weight(law.SurvivalBefore(i), survival)
            ),
        ];
        weights[^1] *= PartOfPoint(
            rung.Reading,
            weights.Length - 1,
            law.SurvivalBefore(weights.Length - 1) - law.TailMass
        );
        double inTail = distortion.Of(law.TailMass);
        double inBody = rung.Quote.Premium - (law.Assets * inTail) - (certain * (1 - inTail));
        EstimateColumn premiums = Split(rung.Reading, weights, inBody);
        for (int j = 0; j < certainByUnit.Length; j++)
        {
            premiums.Values[j] +=
                (certainByUnit[j] * (1 - inTail)) + (law.Assets * inTail * tail.Values[j]);
            premiums.Errors[j] += law.Assets * inTail * tail.Errors[j];
        }

        return premiums;
    }

    private static double PartOfPoint(GridReading reading, int index, double mass)
    {
        double whole = reading.Law.Total.At(reading.Law.Total.Start + index);
        return whole > 0 ? Math.Clamp(mass / whole, 0, 1) : 0;
    }

    // E[unit / total | the worst outcomes, of this mass]. What the last band leaves gets its
    // shares.
    private EstimateColumn Tail(double mass, GridReading? assets)
    {
        if (tailsByMass.TryGetValue(mass, out EstimateColumn? known))
        {
            return known;
        }

        var shares = new EstimateColumn(certainByUnit.Length);
        double wanted = assets is { IsExact: true } ? LeftAtLast : tolerance;
        double[]? before = null;
        double from = mass;
        while (true)
        {
            double to = Math.Max(from * LeftByBand, Math.Min(LeastTail, from / 2));
            EstimateColumn band = Band(from, to, assets);
            bool isLast = to <= Math.Max(LeastTail, wanted * mass);
            for (int j = 0; j < band.Values.Length; j++)
            {
                double drift = before is null
                    ? 1
                    : Math.Abs(band.Values[j]) + (Margin * Math.Abs(band.Values[j] - before[j]));
                shares.Values[j] += (isLast ? from : from - to) / mass * band.Values[j];
                shares.Errors[j] += ((from * band.Errors[j]) + (isLast ? to * drift : 0)) / mass;
            }

            if (isLast)
            {
                return tailsByMass[mass] = shares;
            }

            (from, before) = (to, band.Values);
        }
    }

    // The units' mean shares of the total, over the outcomes between two survival probabilities.
    private EstimateColumn Band(double from, double to, GridReading? assets)
    {
        var search = new GridSearch(model, 1 - to, workers);
        GridReading pilot = search.Pilot();
        int least = model.Support.IsDiscrete ? ExactBandPoints : BandPoints;
        int most = Math.Min(
            Math.Max(least, TimesThePoints * (assets?.Grid.Points ?? 0)),
            model.MostPoints
        );
        GridReading? fine = null;
        for (double step = FinestStep(pilot, assets); fine is null; step *= 2)
        {
            fine = step < pilot.Grid.Step ? search.At(step, pilot, most) : pilot;
        }

        EstimateColumn shares = Shares(fine, from, to);
        if (!fine.IsExact)
        {
            GridReading coarse = search.At(2 * fine.Grid.Step, fine, Limits.MostGridPoints)
                ?? pilot;
            foreach ((int j, double other) in Shares(coarse, from, to).Values.Index())
            {
                shares.Errors[j] += Margin * Math.Abs(shares.Values[j] - other);
            }
        }

        return shares;
    }

    private double FinestStep(GridReading pilot, GridReading? assets)
    {
        const int FinerThanPilot = 16;
        return model.Support is { IsDiscrete: true, HasLattice: true }
            ? model.Support.Spacing
            : assets?.Grid.Step ?? (pilot.Grid.Step / FinerThanPilot);
    }

    private EstimateColumn Shares(GridReading reading, double from, double to)
    {
        LatticeLaw total = reading.Law.Total;
        var weights = new double[reading.PointsTo(1 - to) + 1];
        double perTotal = 0;
        double uncertain = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            long point = total.Start + i;
            double above = 1 - total.AtMost(point - 1);
            double beyond = 1 - total.AtMost(point);
            bool isInside = above <= from && beyond >= to;
            double part = isInside
                ? 1
                : PartOfPoint(reading, i, Math.Min(above, from) - Math.Max(beyond, to));
            double loss = point * reading.Grid.Step;
            weights[i] = certain + loss > 0 ? part / (certain + loss) : 0;
            perTotal += weights[i] * total.At(point);
            uncertain += weights[i] * total.At(point) * loss;
        }

        double mass = uncertain + (certain * perTotal);
        EstimateColumn shares = Split(reading, weights, uncertain);
        for (int j = 0; j < shares.Values.Length; j++)
        {
            shares[j] =
                mass > 0
                    ? new Estimate(
                        (shares.Values[j] + (certainByUnit[j] * perTotal)) / mass,
                        shares.Errors[j] / mass
                    )
                    : new Estimate(1.0 / shares.Values.Length, 1);
        }

        return shares;
    }

    // E[unit w(total)], scaled to their known sum. A law gives E[unit; total + R = c] for any
    // independent R, which is linear in R's probabilities. With w(c - r) in their place it is the
    // integral that is wanted, for the cost of one contribution to VaR.
    private EstimateColumn Split(GridReading reading, double[] weights, double sum)
    {
        // A law may take the weights for probabilities, so none is above 1.
        double most = Math.Max(weights.Max(), double.Epsilon);
        var mirrored = new double[reading.Grid.Points];
        for (int i = 0; i < weights.Length; i++)
        {
            mirrored[i] = weights[^(i + 1)] / most;
        }

        var rest = new IndependentRest(new LatticeLaw(0, mirrored, 0));
        var cut = new TailCut(
            reading.Law.Total.Start + weights.Length - 1,
            TailShare: 0,
            Offset: 0,
            IsAtom: false
        )
        {
            Rest = rest,
            RestAtQuantile = rest,
        };
        double[] integrals = units(
            Array.ConvertAll(reading.Law.Integrate([cut], workers)[0].AtQuantile, integral =>
                most * Math.Max(integral, 0)
            )
        );
        double found = CompensatedSum.Of(integrals);
        double[] scaled = Array.ConvertAll(integrals, integral =>
            found > 0 ? integral * sum / found : 0
        );
        return new EstimateColumn(
            scaled,
            [
                .. scaled.Zip(integrals, (value, integral) =>
                    found > 0 ? Math.Abs(value - integral) : Math.Abs(sum)
                ),
            ]
        );
    }
}
