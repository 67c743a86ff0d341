using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Variants;

/// <summary>
/// One change of a scenario. It notes what the model asked of it, so that one with no effect is
/// refused.
/// </summary>
internal sealed class Change
{
    private static readonly Bounds Multiplier = new(1e-6, 1e6, "a multiplier", AllowsZero: true);

    private readonly ScenarioChange change;
    private readonly Field at;
    private readonly double multiplier;
    private readonly bool[] chosen = [];
    private readonly SortedSet<string> namesAsked = new(StringComparer.Ordinal);
    private bool isUsed;

    public Change(ScenarioChange change, NamedModel named, Field at)
    {
        this.change = change;
        this.at = at;
        multiplier = at["by"].Required(change.HasBy, change.By, Multiplier);
        if (
            at["scale"].Known(Quantity) == ScaledQuantity.Unspecified
            || (Quantity == ScaledQuantity.Pd && named.Exposures is null)
        )
        {
            at["scale"]
                .Report(
                    "should be frequency, severity, shockRate, "
                        + "factorVariance or, for CreditRisk+, pd."
                );
        }
        else if (IsOfUnits)
        {
            chosen = Choose(named);
        }
        else if (change.Where.Count > 0)
        {
            at["where"].Report("chooses units. Choose shocks and factors by their names.");
        }
    }

    public ScaledQuantity Quantity => change.Scale;

    private bool IsOfUnits =>
        Quantity is not (ScaledQuantity.ShockRate or ScaledQuantity.FactorVariance);

    public static Stress StressOf(Change[] changes)
    {
        return new Stress
        {
            LossScale = unit => OfUnit(unit, ScaledQuantity.Severity),
            FrequencyScale = unit =>
                OfUnit(unit, ScaledQuantity.Pd) * OfUnit(unit, ScaledQuantity.Frequency),
            RateScale = name => OfName(name, ScaledQuantity.ShockRate),
            VarianceScale = name => OfName(name, ScaledQuantity.FactorVariance),
        };

        double OfUnit(int unit, ScaledQuantity quantity) =>
            Of(quantity).Aggregate(1.0, (product, change) => product * change.OfUnit(unit));

        double OfName(string name, ScaledQuantity quantity) =>
            Of(quantity).Aggregate(1.0, (product, change) => product * change.OfName(name));

        IEnumerable<Change> Of(ScaledQuantity quantity) =>
            changes.Where(change => change.Quantity == quantity);
    }

    public double OfUnit(int unit) => Of(chosen[unit]);

    public double OfName(string name)
    {
        namesAsked.Add(name);
        return Of(change.Names.Count == 0 || change.Names.Contains(name));
    }

    /// <summary>Call once the model is built.</summary>
    public void CheckUsed()
    {
        if (!IsOfUnits && change.Names.Except(namesAsked).FirstOrDefault() is { } unknown)
        {
            at.Report(
                $"the model has no {Fault.Quote(unknown)} to scale. "
                    + $"{Spelling.Advice(unknown, namesAsked)}"
            );
        }
        else if (!isUsed)
        {
            at.Report("changes nothing: the model has no such quantity, or no unit is chosen.");
        }
    }

    private double Of(bool isChosen)
    {
        isUsed |= isChosen;
        return isChosen ? multiplier : 1;
    }

    private bool[] Choose(NamedModel named)
    {
        HashSet<string> wanted = [.. change.Names];
        bool[] units =
        [
            .. Enumerable
                .Range(0, named.UnitNames.Count)
                .Select(unit => change.Names.Count == 0 || wanted.Remove(named.UnitNames[unit])),
        ];
        foreach (string name in wanted)
        {
            at["names"]
                .Report(
                    $"{Fault.Quote(name)} is not a unit. "
                        + $"{Spelling.Advice(name, named.UnitNames.Choices())}"
                );
        }

        foreach ((string column, string value) in change.Where)
        {
            if (UnitGroups.By(column, named, at["where"][column]) is not { } groups)
            {
                continue;
            }

            int match = groups.Names.IndexOf(value);
            if (match < 0)
            {
                at["where"]
                    [column]
                    .Report(
                        $"no unit has {Fault.Quote(value)}. "
                            + $"{Spelling.Advice(value, groups.Names.Choices())}"
                    );
            }

            units =
            [
                .. units.Select((isChosen, unit) => isChosen && groups.GroupOfUnit[unit] == match),
            ];
        }

        return units;
    }
}
