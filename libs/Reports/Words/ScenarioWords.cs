using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports.Words;

/// <summary>What a scenario changes.</summary>
internal static class ScenarioWords
{
    public static string Of(Scenario scenario) =>
        string.Join("; ", Changes(scenario).Concat(scenario.Changes.Select(Of)));

    private static IEnumerable<string> Changes(Scenario scenario)
    {
        if (scenario.Gross)
        {
            yield return "no treaties";
        }

        if (scenario.Reinsurance.Count > 0)
        {
            yield return $"in place of the treaties: {string.Join(" and ", scenario.Reinsurance.Select(TreatyWords.Of))}";
        }

        if (scenario.Without.Count > 0)
        {
            yield return $"without {Display.Some(scenario.Without)}";
        }

        foreach (EventTable added in scenario.AddEventTables)
        {
            yield return $"with {added.Unit}, from {SettingWords.Of(added.Events)}";
        }
    }

    private static string Of(ScenarioChange change)
    {
        int notches = Math.Abs(change.Notches);
        string what = change.HasNotches
            ? $"ratings {(change.Notches < 0 ? "up" : "down")} {notches} "
                + $"{(notches == 1 ? "notch" : "notches")}"
            : $"{Display.Words(change.Scale.ToString())} × {Display.Given(change.By)}";
        string whose = change.Names.Count > 0 ? $" for {Display.Some(change.Names)}" : "";
        IEnumerable<string> groups = change
            .Where.Select(pair => $"{Display.Words(pair.Key)} {pair.Value}")
            .Order(StringComparer.Ordinal);
        string where = change.Where.Count > 0 ? $" in {Display.Some([.. groups])}" : "";
        return what + whose + where;
    }
}
