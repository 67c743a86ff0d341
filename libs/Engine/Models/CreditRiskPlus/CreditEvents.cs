using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>An engine unit's share of a loss.</summary>
internal readonly record struct Party(int Unit, double Share);

/// <summary>One way in which an obligor or a risk group defaults, by one cause.</summary>
/// <param name="Sector">0 for the idiosyncratic cause, and then the factors.</param>
/// <param name="Source">The obligor or group.</param>
/// <param name="Loss">The mean loss.</param>
/// <param name="Law">Null if the loss is fixed.</param>
internal sealed record CreditEvent(
    int Sector,
    int Source,
    double Intensity,
    double Loss,
    Severity? Law,
    Party[] Parties
)
{
    public bool IsPlain => Law is null && Parties.Length == 1;
}

/// <summary>
/// Gathers the defaults of Schmock's extended CreditRisk+, and rounds them to the loss unit.
/// </summary>
internal sealed class CreditEvents(double? lossUnit, LossRounding rounding)
{
    private readonly List<CreditEvent> events = [];

    public IReadOnlyList<CreditEvent> All => events;

    /// <summary>
    /// Adds a default in which each unit loses its amount, times one draw of the law if there is
    /// one.
    /// </summary>
    public void Add(
        int sector,
        int source,
        double intensity,
        int[] units,
        double[] amounts,
        Severity? law
    )
    {
        double total = CompensatedSum.Of(amounts);
        if (!(intensity > 0 && total > 0))
        {
            return;
        }

        var fixedLoss = new CreditEvent(
            sector,
            source,
            intensity,
            total,
            null,
            Parties(units, amounts)
        );
        if (law is not null)
        {
            AddRandom(fixedLoss, law.Scaled(total));
        }
        else if (
            lossUnit is not { } unit
            || (rounding == LossRounding.Stochastic && units.Length == 1)
        )
        {
            events.Add(fixedLoss);
        }
        else if (rounding == LossRounding.Stochastic)
        {
            AddSplit(fixedLoss, units, amounts, unit);
        }
        else
        {
            double[] rounded =
            [
                .. amounts.Select(amount =>
                    amount > 0 ? CreditBook.Round(amount, unit, rounding) : 0
                ),
            ];
            double sum = unit * Math.Round(rounded.Sum() / unit);
            events.Add(
                fixedLoss with
                {
                    Intensity = intensity * total / sum,
                    Loss = sum,
                    Parties = Parties(units, rounded),
                }
            );
        }
    }

    private static Party[] Parties(int[] units, double[] amounts)
    {
        double total = CompensatedSum.Of(amounts);
        return
        [
            .. units
                .Select((unit, i) => new Party(unit, amounts[i] / total))
                .Where(party => party.Share > 0),
        ];
    }

    // The law of the number of successes.
    private static double[] Successes(IEnumerable<double> chances)
    {
        List<double> law = [1];
        foreach (double chance in chances.Where(chance => chance > 0))
        {
            law.Add(0);
            for (int n = law.Count - 1; n >= 0; n--)
            {
                law[n] = ((1 - chance) * law[n]) + (n > 0 ? chance * law[n - 1] : 0);
            }
        }

        return [.. law];
    }

    private void AddRandom(CreditEvent template, Severity law)
    {
        double mean = law.Cumulants.Mean;
        if (!(mean > 0))
        {
            return;
        }

        RoundingRule rule = rounding switch
        {
            LossRounding.Up => RoundingRule.Up,
            LossRounding.Nearest => RoundingRule.Nearest,
            _ => RoundingRule.Stochastic,
        };
        law = lossUnit is { } unit
            ? new RoundedSeverity(law, unit, rule, keepsPositive: true)
            : law;
        double rounded =
            lossUnit is null || rule == RoundingRule.Stochastic || double.IsInfinity(mean)
                ? mean
                : law.Cumulants.Mean;
        events.Add(
            template with
            {
                Intensity = template.Intensity * (rounded == mean ? 1 : mean / rounded),
                Loss = rounded,
                Law = law,
            }
        );
    }

    // Each member's loss is rounded on its own. The outcomes with one total become one event,
    // shared by their mean losses.
    private void AddSplit(CreditEvent template, int[] units, double[] amounts, double unit)
    {
        SplitLoss[] splits = [.. amounts.Select(amount => new SplitLoss(amount, unit))];
        double[] raised = Successes(splits.Select(split => split.UpperShare));
        double[][] othersRaised =
        [
            .. splits.Select(
                (split, i) =>
                    split.UpperShare > 0
                        ? Successes(
                            splits.Where((_, j) => j != i).Select(other => other.UpperShare)
                        )
                        : []
            ),
        ];
        double lower = splits.Sum(split => split.Lower);
        foreach (
            (int n, double chance) in raised
                .Index()
                .Where(entry => entry.Item > 0 && lower + entry.Index > 0)
        )
        {
            double[] means =
            [
                .. splits.Select(
                    (split, i) =>
                        split.Lower
                        + (
                            n > 0 && split.UpperShare > 0
                                ? split.UpperShare * othersRaised[i][n - 1] / chance
                                : 0
                        )
                ),
            ];
            events.Add(
                template with
                {
                    Intensity = template.Intensity * chance,
                    Loss = unit * (lower + n),
                    Parties = Parties(units, means),
                }
            );
        }
    }
}
