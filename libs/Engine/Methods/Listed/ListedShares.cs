using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Allocation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Listed;

/// <summary>
/// The Euler contributions of listed years. Where a simulation smooths over the trials near VaR,
/// these take the years at VaR itself, each with an equal part.
/// </summary>
internal sealed class ListedShares(
    ILossModel model,
    ListedYears years,
    double[] totals,
    Workers workers
)
{
    /// <param name="sampled">The figures of the same years, read as a simulation's trials.</param>
    public Shares[] Exact(RiskFigures sampled, IReadOnlyList<Partition> partitions)
    {
        TailOfYears[] tails =
        [
            .. sampled.Levels.Select(level => new TailOfYears(
                level,
                totals,
                model.UnitMeans.Length
            )),
        ];
        double lowest = tails[0].Least;
        TrialReplay.Each(
            years.Totals,
            totals.Length,
            model.DrawsPerTrial,
            year => totals[year] >= lowest && (model.CanGain || totals[year] > 0),
            (year, losses) =>
            {
                foreach (TailOfYears tail in tails)
                {
                    tail.Add(totals[year], losses);
                }
            },
            workers
        );
        return
        [
            WithErrors(sampled.Shares[0], tails, units => units),
            .. partitions.Select(
                (partition, i) => WithErrors(sampled.Shares[i + 1], tails, partition.Sum)
            ),
        ];
    }

    private static Shares WithErrors(
        Shares sampled,
        TailOfYears[] tails,
        Func<double[], double[]> sum
    ) =>
        sampled with
        {
            Levels =
            [
                .. sampled.Levels.Zip(tails, (level, tail) =>
                    new LevelShares(
                        Around(sum(tail.AtQuantile), level.ValueAtRisk),
                        Around(sum(tail.InTail), level.ExpectedShortfall)
                    )
                ),
            ],
        };

    // The smoothed figure is the better guess at the model behind the table, so the distance from
    // it counts as error.
    private static EstimateColumn Around(double[] exact, EstimateColumn sampled) =>
        new(
            exact,
            [
                .. exact.Select(
                    (value, j) => double.Hypot(sampled.Errors[j], value - sampled.Values[j])
                ),
            ]
        );

    /// <summary>One level's sums over the years at its quantile and beyond.</summary>
    private sealed class TailOfYears
    {
        private readonly double most;
        private readonly double perTiedYear;
        private readonly double perWorseYear;
        private readonly double perTiedYearInTail;

        public TailOfYears(LevelFigures level, double[] totals, int units)
        {
            // The same losses added in another order differ by dust.
            double quantile = level.ValueAtRisk.Value;
            Least = quantile - (Special.Dust * Math.Abs(quantile));
            most = quantile + (Special.Dust * Math.Abs(quantile));
            int worse = totals.Count(total => total > most);
            int tied = totals.Count(total => total >= Least) - worse;
            double mass = totals.Length * (1 - level.Level);
            perTiedYear = 1.0 / tied;
            perWorseYear = 1 / mass;
            perTiedYearInTail = (mass - worse) / tied / mass;
            AtQuantile = new double[units];
            InTail = new double[units];
        }

        public double Least { get; }

        public double[] AtQuantile { get; }

        public double[] InTail { get; }

        public void Add(double total, ReadOnlySpan<UnitLoss> losses)
        {
            if (total < Least)
            {
                return;
            }

            double atQuantile = total > most ? 0 : perTiedYear;
            double inTail = total > most ? perWorseYear : perTiedYearInTail;
            foreach (UnitLoss loss in losses)
            {
                AtQuantile[loss.Unit] += atQuantile * loss.Loss;
                InTail[loss.Unit] += inTail * loss.Loss;
            }
        }
    }
}
