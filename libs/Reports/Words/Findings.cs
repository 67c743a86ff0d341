using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports.Words;

/// <summary>
/// What the rest of a report means for its capital figure, a sentence for each part.
/// </summary>
internal static class Findings
{
    private const int PricesNamed = 3;

    public static Fact[] Of(Result result, Headline headline) =>
        [
            new("Range", Range(result, headline)),
            new("Treaties", Treaties(result, headline)),
            new("Price", Prices(result)),
            new("Change", Change(result.Walk)),
            new("Scenarios", LargestChange(result.Scenarios, headline)),
        ];

    private static string Range(Result result, Headline headline)
    {
        string[] known =
        [
            .. FromParameters(result),
            .. result.Reinsurance is null ? FromDependence(result.Dependence, headline) : [],
        ];
        return known.Length > 0
            ? string.Join(' ', known)
            : "Not known. The errors are those of the computation, and take the model as right.";
    }

    private static IEnumerable<string> FromParameters(Result result)
    {
        if (result.Uncertainty is not { Levels: [.., var top] } uncertainty)
        {
            yield break;
        }

        string confidence = $"With {Display.Level(uncertainty.Confidence)} confidence";
        yield return uncertainty.Capital is [var capital, ..]
            ? $"{confidence}, the data put the capital {Between(capital.Low, capital.High)}."
            : $"{confidence}, the data put VaR {Display.Level(top.Level)} "
                + $"{Between(top.ValueAtRiskLow, top.ValueAtRiskHigh)}.";
    }

    private static IEnumerable<string> FromDependence(
        DependenceComparison? comparison,
        Headline headline
    )
    {
        if (
            headline.IsShortfall
            || comparison?.Levels.FirstOrDefault(level => level.Level == headline.Level)
                is not { } at
        )
        {
            yield break;
        }

        Figure mean = headline.LessMean ? comparison.Mean : Derived.Given(0);
        if (at.Independent.Less(mean) is { } least && at.Worst.Less(mean) is { } most)
        {
            yield return $"The capital would be {Display.Known(least)} with independent parts, and {Display.Known(most)} under the worst dependence.";
        }
    }

    private static string Treaties(Result result, Headline headline) =>
        result.Reinsurance is { } treaties
        && headline.CapitalOf(treaties.Gross) is { } gross
        && gross.Less(headline.CapitalOf(result)) is { } saved
            ? $"Gross, the capital is {Display.Known(gross)}. The treaties "
                + $"{(saved.Value < 0 ? "add" : "save")} {Size(saved)}, and take "
                + $"{KnownDigits.Of(Headline.MeanOf(treaties.Ceded), Math.Abs(gross.Value)).Value} of the expected loss."
            : "";

    // With treaties it is their price that was asked for, and otherwise the book's.
    private static string Prices(Result result)
    {
        if (result.Prices is not [var first, ..])
        {
            return "";
        }

        IEnumerable<string> quotes =
            first.Treaties.Count == 0
                ? result.Prices.Select(
                    (price, i) =>
                        Quote(
                            price.Name,
                            price.Premium,
                            result.Uncertainty?.Prices.ElementAtOrDefault(i)
                        )
                )
                : first.Treaties.Select(
                    (treaty, i) =>
                        Quote(
                            $"{treaty.Name} ({first.Name})",
                            treaty.Premium,
                            result
                                .Uncertainty?.Treaties.ElementAtOrDefault(i)
                                ?.Prices.FirstOrDefault()
                        )
                );
        return $"{string.Join("; ", quotes.Take(PricesNamed))}.";
    }

    private static string Quote(string name, Figure premium, Interval? range) =>
        range is null
            ? $"{name}: {Display.Known(premium)}"
            : $"{name}: {Display.Known(premium)}, which the data put "
                + Between(range.Low, range.High);

    private static string Change(CapitalWalk? walk)
    {
        if (walk?.After.Less(walk.Before) is not { } change)
        {
            return "";
        }

        string total =
            $"{(change.Value < 0 ? "Down" : "Up")} {Size(change)} from "
            + $"{Display.Known(walk.Before)}.";
        return walk.Steps.MaxBy(step => Math.Abs(step.Change.Value)) is { } largest
            ? $"{total} The largest step is {CreditPages.Title(largest.Cause)}, with "
                + $"{Display.Known(largest.Change)}."
            : total;
    }

    // The worst scenario, or the best where none adds to the capital.
    private static string LargestChange(ScenarioComparison? comparison, Headline headline)
    {
        if (comparison?.Scenarios is not [var unchanged, _, ..] all)
        {
            return "";
        }

        double Rise(ScenarioFigures scenario) =>
            headline.ChangeOf(scenario, unchanged)?.Value ?? double.PositiveInfinity;
        bool isWorse = all.Skip(1).Max(Rise) >= 0;
        ScenarioFigures named = isWorse ? all.Skip(1).MaxBy(Rise)! : all.Skip(1).MinBy(Rise)!;
        string rank = isWorse ? "worst" : "best";
        string which =
            all.Count > 2 ? $"The {rank} of {all.Count - 1}, “{named.Name}”," : $"“{named.Name}”";
        return
            (headline.CapitalOf(named), headline.ChangeOf(named, unchanged))
                is ({ } capital, { } change)
            ? $"{which} {(isWorse ? "raises" : "lowers")} the capital by {Size(change)} to "
                + $"{Display.Known(capital)}."
            : $"{which} has no finite change of capital.";
    }

    private static string Between(Figure low, Figure high) =>
        $"between {Display.Known(low)} and {Display.Known(high)}";

    private static string Size(Figure change) =>
        Display.Known(new Figure(change) { Value = Math.Abs(change.Value) });
}
