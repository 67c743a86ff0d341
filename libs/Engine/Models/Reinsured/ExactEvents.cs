using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Engine.Reinsurance;

namespace ShockPlatform.Engine.Models.Reinsured;

/// <summary>
/// Puts each event of a model through treaties, and gives a model of the same kind and units. With
/// <see cref="LoneLosses"/> and <see cref="JoinedLosses"/>, it knows the kinds whose events have
/// such laws.
/// </summary>
internal static class ExactEvents
{
    /// <summary>Null if the kind of model, or one of its events, does not allow it.</summary>
    public static ILossModel? Under(ILossModel gross, EventTerms terms) =>
        gross switch
        {
            CollectiveModel collective => Under(collective, terms),
            CreditRiskPlusModel credit => Under(credit, terms),
            CommonShockModel shocks => new ShocksUnderTerms(shocks.Book, terms).Build(),
            _ => (LoneLosses.Under(gross, terms) ?? JoinedLosses.Under(gross, terms))
                is { Analytic.Value: not null } paid
                ? paid
                : null,
        };

    // Each claim is an event with one loss.
    private static CollectiveModel? Under(CollectiveModel gross, EventTerms terms)
    {
        var units = new List<CollectiveUnit>();
        foreach (CollectiveUnit unit in gross.Units)
        {
            if (unit.Covers.All(cover => terms.OfLone(cover.Unit)?.IsProportional == true))
            {
                units.Add(
                    unit with
                    {
                        Covers =
                        [
                            .. unit.Covers.Select(cover =>
                                cover.Times(terms.OfLone(cover.Unit)!.FinalSlope)
                            ),
                        ],
                    }
                );
                continue;
            }

            if (
                unit.EngineUnits > 1
                || !unit.Covers.All(cover => cover.Annual.IsProportional)
                || terms.OfLone(unit.Covers[0].Unit) is not { } paid
            )
            {
                return null;
            }

            var own = Payout.Sum(
                unit.Covers.Select(cover => cover.Occurrence.Times(cover.Annual.FinalSlope))
            );
            units.Add(unit with { Covers = [new Cover(paid.After(own), Payout.Whole)] });
        }

        return new CollectiveModel(units) { Workers = gross.Workers };
    }

    private static CreditRiskPlusModel? Under(CreditRiskPlusModel gross, EventTerms terms)
    {
        var events = new List<CreditEvent>();
        foreach (
            CreditEvent one in gross.Sectors.SelectMany(DefaultsOf).Where(one => one.Intensity > 0)
        )
        {
            if (Paid(one, terms) is not { } paid)
            {
                return null;
            }

            events.AddRange(paid.Loss > 0 ? [paid] : []);
        }

        return new CreditRiskPlusModel(
            gross.Causes,
            events,
            gross.UnitMeans.Length,
            lossUnit: null
        );
    }

    // With a loss unit, a default has the one or the other of two rounded losses.
    private static IEnumerable<CreditEvent> DefaultsOf(Sector sector, int index)
    {
        for (int entry = 0; entry < sector.Obligors.Length; entry++)
        {
            Party[] obligor = [new Party(sector.Obligors[entry], 1)];
            double intensity = sector.Intensity * sector.Shares[entry];
            foreach ((double loss, double rate) in sector.Split(entry).Atoms(intensity))
            {
                yield return new CreditEvent(index, 0, rate, loss, null, obligor);
            }
        }

        foreach (CreditEvent one in sector.Events)
        {
            yield return new LossSize(one.Law!).IsConstant ? one with { Law = null } : one;
        }
    }

    private static CreditEvent? Paid(CreditEvent one, EventTerms terms)
    {
        if (one.Law is null)
        {
            double[] amounts = terms.Of([
                .. one.Parties.Select(party => new UnitLoss(party.Unit, party.Share * one.Loss)),
            ]);
            double sum = amounts.Sum();
            return one with
            {
                Loss = sum,
                Parties =
                [
                    .. one.Parties.Zip(amounts, (party, amount) =>
                        party with
                        {
                            Share = amount / sum,
                        }
                    ),
                ],
            };
        }

        return
            one.Parties is [var only]
            && terms.OfLone(only.Unit) is { } payout
            && one.Law.TryPaid(payout) is { } law
            ? one with
            {
                Law = law,
                Loss = law.Cumulants.Mean,
            }
            : null;
    }
}
