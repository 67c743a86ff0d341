using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>The law of a year's largest event, which exceeds x with the probability 1 - exp(-rate of events above x).</summary>
/// <param name="model">With a horizon of one year.</param>
internal sealed class OccurrenceCurve(CommonShockModel model, double tolerance, Workers workers)
{
    // A band of losses spans a factor of 16, on this many points.
    private const int BandPoints = 1 << 14;

    private EventSources Sources => model.Sources;

    /// <summary>The least loss that is exceeded with a probability of at most 1 / returnPeriod.</summary>
    public Estimate Loss(double returnPeriod)
    {
        double rate = -Special.LogOnePlus(-1 / returnPeriod);
        if (model.LosingRate <= rate * (1 + LevelFigures.Slack))
        {
            return default;
        }

        if (Sources.Streams.Any(stream => !stream.IsLone || stream.Hits[0].Pair is not null))
        {
            double level = Math.Min(1 - (rate / Sources.Rate), Limits.MostLevel);
            Estimate found = AnalyticEngine.Run(new OneEvent(model), [level], new AnalyticOptions(tolerance), [], workers).Figures.Levels[0].ValueAtRisk;
            return level < Limits.MostLevel ? found : found with { Error = found.Value };
        }

        double loss = Least(rate * (1 + LevelFigures.Slack));
        return Sources.Tables.All(table => table.IsDiscrete)
            ? Estimate.FromFormula(loss)
            : new Estimate(loss, Least(rate * (1 - 1e-6)) - Least(rate * (1 + 1e-6)) + (1e-7 * (loss + (model.Cumulants.Mean / Sources.Rate))));
    }

    /// <summary>The mean of the largest event over the worst 1 / returnPeriod of years.</summary>
    // The probability of exceeding a loss is the rate above it less a small bend. The rate's integral follows from the exact mean.
    public Estimate TailMean(double returnPeriod, Estimate loss)
    {
        double mean = model.Cumulants.Mean;
        if (mean is 0 or double.PositiveInfinity)
        {
            return new Estimate(mean, 0);
        }

        double step = (loss.Value > 0 ? loss.Value : mean / model.LosingRate / 16) * 16 / BandPoints;
        double excess = mean;
        double error = 0;
        for (int band = 0; ; band++, step *= 16)
        {
            double[] rates = Sources.RatesAbove(new EventTransform(Grid.Approximate(step, BandPoints, 0), workers));
            int first = band == 0 && loss.Value == 0 ? 0 : BandPoints / 16;
            excess -= band == 0 ? step * CompensatedSum.Of(rates.AsSpan(0, first)) : 0;
            for (int k = first; k < BandPoints; k += 2)
            {
                excess -= step * (Bend(rates[k]) + Bend(rates[k + 1]));
                error += step * Math.Pow(rates[k] - rates[Math.Min(k + 2, BandPoints - 1)], 2) * Math.Exp(-Math.Max(rates[k + 1], 0)) / 2;
            }

            double unseen = Math.Abs(rates[^1] * (mean - (step * CompensatedSum.Of(rates)))) / 2;
            if (unseen <= 1e-3 * tolerance * Math.Abs(excess) || band == 30)
            {
                double value = loss.Value + (returnPeriod * Math.Max(excess, 0));
                return new Estimate(value, loss.Error + (returnPeriod * (error + unseen + (1e-11 * mean))) + (1e-7 * value));
            }
        }

        static double Bend(double rate) => rate + Special.ExpMinusOne(-rate);
    }

    private double Least(double rate) => Roots.Least(loss => RateAbove(loss) <= rate, 1e300);

    private double RateAbove(double loss)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        return Sources.Streams.Sum(stream => stream.Rate * stream.Hits[0].Size.Survival(loss)) + Sources.Tables.Sum(table => table.RateAbove(loss));
    }

    /// <summary>The loss of an event picked at random, as a model whose quantile the analytic engine can refine.</summary>
    private sealed class OneEvent(CommonShockModel year) : ILossModel
    {
        private readonly double rate = year.Sources.Rate;

        public Cumulants Cumulants => new(year.Cumulants.Mean / rate, year.Cumulants.Variance / rate, year.Cumulants.Third / rate);

        public double[] UnitMeans => [Cumulants.Mean];

        public double TailIndex => year.TailIndex;

        public double[] TypicalLosses => UnitMeans;

        public Support Support { get; } = year.Support with
        {
            AtomMass = 1 - (year.ContinuousRate / year.Sources.Rate),
            ZeroProbability = Math.Max(1 - (year.LosingRate / year.Sources.Rate), 0),
            Lumps = default,
        };

        public double DrawsPerTrial => 1;

        public IGridLaw LawOn(Grid grid, Workers workers)
        {
            var transform = new EventTransform(grid, workers);
            bool hasAtoms = !Support.IsDiscrete && Support.HasAtoms && grid.Holds(Support.Spacing);
            return new Law(Of(year.Sources, transform), hasAtoms ? Of(year.Sources.OnAtoms(), transform) : null);
        }

        public ITrialSampler Sampler(ulong seed) => throw new NotSupportedException("One event is only analysed.");

        private LatticeLaw Of(EventSources events, EventTransform transform)
        {
            double[] above = events.RatesAbove(transform);
            return new LatticeLaw(0, [.. above.Select((after, k) => ((k == 0 ? events.Rate : above[k - 1]) - after) / rate)], 4 * Special.Epsilon);
        }

        private sealed record Law(LatticeLaw Total, LatticeLaw? Atoms) : IGridLaw
        {
            public IReadOnlyList<UnitIntegrals> Integrate(IReadOnlyList<TailCut> cuts, Workers workers) => throw new NotSupportedException("One unit carries the total.");
        }
    }
}
