using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// The law of the largest event, which exceeds x with the probability 1 - exp(-rate of events above
/// x).
/// </summary>
internal sealed class OccurrenceCurve(CommonShockModel model) : ILargestEvent
{
    // A band of losses spans a factor of 16, on this many points.
    private const int BandPoints = 1 << 14;

    // Relative errors of the tables' panels: in a rate, in a loss, and in the mean.
    private const double RateError = 1e-6;
    private const double LossError = 1e-7;

    private const double MeanError = 1e-11;

    // Each band of losses ends this many times higher than the last, until what is unseen is this
    // share of the tolerance.
    private const int BandRatio = 16;
    private const double UnseenShare = 1e-3;
    private const int LastBand = 30;

    private EventSources Sources => model.Sources;

    private double Horizon => model.Book.Horizon;

    private double YearlyMean => model.Moments.Mean / Horizon;

    public Estimate Loss(double returnPeriod, double tolerance, Workers workers)
    {
        double rate = -Special.LogOnePlus(-1 / returnPeriod) / Horizon;
        if (model.LosingRate <= rate * (1 + LevelFigures.Slack))
        {
            return default;
        }

        if (Sources.Streams.Any(stream => !stream.IsLone || stream.Hits[0].Pair is not null))
        {
            double level = Math.Min(1 - (rate / Sources.Rate), Limits.MostLevel);
            Estimate found = AnalyticEngine
                .Run(new OneEvent(model), [level], new AnalyticOptions(tolerance), [], workers)
                .Figures.Levels[0]
                .ValueAtRisk;
            return level < Limits.MostLevel ? found : found with { Error = found.Value };
        }

        double loss = Least(rate * (1 + LevelFigures.Slack));
        if (Sources.Tables.All(table => table.IsDiscrete))
        {
            return Estimate.FromFormula(loss);
        }

        double fromRates = Least(rate * (1 - RateError)) - Least(rate * (1 + RateError));
        return new Estimate(loss, fromRates + (LossError * (loss + (YearlyMean / Sources.Rate))));

        double Least(double most) =>
            Roots.Least(amount => RateAbove(amount, workers.Cancellation) <= most, Special.Huge);
    }

    // The probability of exceeding a loss is the rate above it less a small bend. The rate's
    // integral follows from the exact mean.
    public Estimate? TailMean(double returnPeriod, Estimate loss, double tolerance, Workers workers)
    {
        double mean = model.Moments.Mean;
        if (mean is 0 or double.PositiveInfinity)
        {
            return new Estimate(mean, 0);
        }

        double step =
            (loss.Value > 0 ? loss.Value : YearlyMean / model.LosingRate / BandRatio)
            * BandRatio
            / BandPoints;
        double excess = mean;
        double error = 0;
        for (int band = 0; ; band++, step *= BandRatio)
        {
            double[] rates = Series.Scale(
                Sources.RatesAbove(
                    new EventTransform(Grid.Approximate(step, BandPoints, 0), workers)
                ),
                Horizon
            );
            int first = band == 0 && loss.Value == 0 ? 0 : BandPoints / BandRatio;
            excess -= band == 0 ? step * CompensatedSum.Of(rates.AsSpan(0, first)) : 0;
            for (int k = first; k < BandPoints; k += 2)
            {
                excess -= step * (Bend(rates[k]) + Bend(rates[k + 1]));
                error +=
                    step
                    * Math.Pow(rates[k] - rates[Math.Min(k + 2, BandPoints - 1)], 2)
                    * Math.Exp(-Math.Max(rates[k + 1], 0))
                    / 2;
            }

            double unseen = Math.Abs(rates[^1] * (mean - (step * CompensatedSum.Of(rates)))) / 2;
            if (unseen <= UnseenShare * tolerance * Math.Abs(excess) || band == LastBand)
            {
                double value = loss.Value + (returnPeriod * Math.Max(excess, 0));
                return new Estimate(
                    value,
                    loss.Error
                        + (returnPeriod * (error + unseen + (MeanError * mean)))
                        + (LossError * value)
                );
            }
        }

        static double Bend(double rate) => rate + Special.ExpMinusOne(-rate);
    }

    private double RateAbove(double loss, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return Sources.Streams.Sum(stream => stream.Rate * stream.Hits[0].Size.Survival(loss))
            + Sources.Tables.Sum(table => table.RateAbove(loss));
    }
}
