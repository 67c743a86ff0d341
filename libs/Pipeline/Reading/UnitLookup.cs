using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>Finds the units that a job names. Each method gives null after a fault.</summary>
internal sealed class UnitLookup(TextColumn names, string noun = "units")
{
    public string this[int unit] => Fault.Quote(names[unit]);

    public int? One(string name, Field at)
    {
        if (names.IndexOf(name) is >= 0 and int unit)
        {
            return unit;
        }

        at.Report(
            $"{(name.Length == 0 ? "is missing." : $"{Fault.Quote(name)} is not one of the {noun}.")} {Spelling.Advice(name, names.Choices())}"
        );
        return null;
    }

    /// <summary>Each may be named once.</summary>
    public int[]? Set(IReadOnlyList<string> list, Field at, int least = 1)
    {
        var seen = new HashSet<int>();
        var units = new List<int>();
        foreach ((int i, string name) in list.Index())
        {
            if (One(name, at[i]) is { } unit && !seen.Add(unit))
            {
                at[i].Report($"{Fault.Quote(name)} is repeated. Name each once.");
            }
            else if (seen.Count > units.Count)
            {
                units.Add(names.IndexOf(name));
            }
        }

        if (list.Count < least)
        {
            at.Report($"must name at least {least} of the {noun}.");
        }

        return units.Count == list.Count && list.Count >= least ? [.. units] : null;
    }

    /// <summary>The same unit may be named twice.</summary>
    public int[]? Pair(IReadOnlyList<string> list, Field at)
    {
        if (list.Count != 2)
        {
            at.Report("must name two units, as in [a, b].");
            return null;
        }

        return (One(list[0], at[0]), One(list[1], at[1])) is (int first, int second)
            ? [first, second]
            : null;
    }

    /// <summary>A number for each of some units, in the order of the units.</summary>
    public SortedDictionary<int, double>? Numbers(
        IDictionary<string, double> map,
        Field at,
        Bounds bounds,
        bool mayBeEmpty = false
    )
    {
        var numbers = new SortedDictionary<int, double>();
        foreach ((string name, double value) in map)
        {
            if (
                (One(name, at[name]), at[name].Checked(value, bounds)) is (int unit, double number)
                && !double.IsNaN(number)
            )
            {
                numbers[unit] = number;
            }
        }

        if (map.Count == 0 && !mayBeEmpty)
        {
            at.Report(
                $"is missing. Give {bounds.Description} for at least one of "
                    + $"the {noun}, as in {{name: 0.5}}."
            );
            return null;
        }

        return numbers.Count == map.Count ? numbers : null;
    }
}
