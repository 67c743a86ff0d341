using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>
/// The covariance of two obligors' losses: that of the defaults in which both lose, plus each
/// factor's variance times the two mean losses that it causes.
/// </summary>
/// <param name="obligorOfUnit">Null if the engine's units are the obligors.</param>
internal sealed class CreditUnitLaws(CreditRiskPlusModel model, int[]? obligorOfUnit) : IUnitLaws
{
    public double Spread(int unit) => Of(unit, unit);

    public Formula Covariance(int unit, int other) =>
        (_, _) =>
            new Estimate(Of(unit, other), 0).WithErrorAtLeast(model.MomentError * Of(unit, other));

    private double Of(int obligor, int other)
    {
        double sum = 0;
        double firstOnClock = 0;
        double secondOnClock = 0;
        foreach ((int k, Sector sector) in model.Sectors.Index())
        {
            double first = Mean(sector, obligor);
            double second = Mean(sector, other);
            sum +=
                Together(sector, obligor, other)
                + CumulantSeries.Times(
                    model.Causes[k].Variance,
                    CumulantSeries.Times(first, second)
                );
            firstOnClock += model.Causes.SharesClock(k) ? first : 0;
            secondOnClock += model.Causes.SharesClock(k) ? second : 0;
        }

        return sum + (model.Causes.Covariance * CumulantSeries.Times(firstOnClock, secondOnClock));
    }

    private double Mean(Sector sector, int obligor)
    {
        double fixedLosses = Entries(sector, obligor)
            .Sum(entry => sector.Intensity * sector.Shares[entry] * sector.Losses[entry]);
        return fixedLosses
            + sector.Events.Sum(one =>
                CumulantSeries.Times(Share(one, obligor), one.Intensity * one.Loss)
            );
    }

    private double Together(Sector sector, int obligor, int other)
    {
        IEnumerable<int> own = obligor == other ? Entries(sector, obligor) : [];
        double fixedLosses = own.Sum(entry =>
            sector.Intensity
            * sector.Shares[entry]
            * sector.Split(entry).Expect(loss => loss * loss)
        );
        return fixedLosses
            + sector.Events.Sum(one =>
                CumulantSeries.Times(
                    Share(one, obligor) * Share(one, other),
                    one.Intensity * new LossSize(one.Law!).Moment(2)
                )
            );
    }

    private IEnumerable<int> Entries(Sector sector, int obligor) =>
        Enumerable
            .Range(0, sector.Obligors.Length)
            .Where(entry => ObligorOf(sector.Obligors[entry]) == obligor);

    private double Share(CreditEvent one, int obligor) =>
        one.Parties.Where(party => ObligorOf(party.Unit) == obligor).Sum(party => party.Share);

    private int ObligorOf(int unit) => obligorOfUnit?[unit] ?? unit;
}
