using System.Globalization;
using System.Text.RegularExpressions;
using Google.Protobuf;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports.Words;

/// <summary>
/// Any one figure of a result in words, as in "Gross: VaR 99.5%". A figure that it has no words for
/// gets those of its keys.
/// </summary>
internal static partial class FigureWords
{
    public static string Of(Route figure, Job job)
    {
        Route[] above = [.. figure.Steps.SkipLast(1)];
        string level = above.Select(LevelOf).LastOrDefault(own => own.Length > 0) ?? "";
        string owners = string.Join(
            ", ",
            above.Select(step => Owner(step, job)).Where(words => words.Length > 0)
        );
        string own = Measure(figure, level, job);
        return Display.Sentence(
            string.Join(": ", ((string[])[owners, own]).Where(words => words.Length > 0))
        );
    }

    /// <summary>From total.valueAtRisk@0.99, or from units.NAME.mean.</summary>
    public static string OfCrossCheck(string figure) =>
        CrossChecked().Match(figure) is { Success: true, Groups: var parts }
            ? Owned(parts["unit"].Value, parts)
            : figure;

    /// <summary>
    /// From units[NAME].mean, or from groupings[COLUMN][NAME].valueAtRiskContribution@0.99.
    /// </summary>
    public static string OfContribution(string figure) =>
        Contributed().Match(figure) is { Success: true, Groups: var parts }
            ? Owned(
                $"{Display.Sentence(Display.Words(parts["column"].Value))} {Display.Label(parts["unit"].Value)}".TrimStart(),
                parts
            )
            : figure;

    private static string Owned(string owner, GroupCollection parts)
    {
        string level = parts["level"] is { Success: true, Value: var text }
            ? Display.Level(double.Parse(text, CultureInfo.InvariantCulture))
            : "";
        string measure = Measure(parts["key"].Value, level);
        return owner.Length > 0 ? $"{owner}: {measure}" : Display.Sentence(measure);
    }

    private static string Measure(Route figure, string level, Job job) =>
        figure switch
        {
            { Key: "answers" } => Answer(figure.Name, job),
            { Key: "parameters" } => ParameterWords.Of(figure.Name),
            { Key: "percentiles" } => $"percentile {figure.Name}",
            { Key: "value" } => "",
            _ => Measure(figure.Key, level),
        };

    private static string Measure(string key, string level) =>
        (key, level) switch
        {
            ("exactMean", _) => "mean by formula",
            ("meanChange", _) => "change of the mean",
            ("standAlone", _) => "stand-alone",
            ("standAloneSum", _) => "stand-alone sum",
            ("riskWeightedAssets", _) => "risk-weighted assets",
            ("valueAtRiskContribution", _) => $"contribution to VaR {level}",
            ("expectedShortfallContribution", _) => $"contribution to ES {level}",
            ("valueAtRiskChange", _) => $"change of VaR {level}",
            ("expectedShortfallChange", _) => $"change of ES {level}",
            ("modelled" or "independent" or "comonotonic" or "worst", _) => $"VaR {level}, {key}",
            ("mean", _) or (_, "") => Display.Words(key),
            _ when Display.Words(key) is var words && Tail().IsMatch(words) => Tail()
                .Replace(words, tail =>
                    $"{(tail.Value == "value at risk" ? "VaR" : "ES")} {level}"
                ),
            _ => $"{Display.Words(key)} at {level}",
        };

    private static string Answer(string name, Job job) =>
        job.Queries.TryGetValue(name, out Query? query)
            ? AnswerWords.Of(query)
            : AnswerWords.Of(FactName.Parse(name));

    private static string LevelOf(Route step) =>
        step is { Key: "levels", Value: IMessage row }
        && row.Descriptor.FindFieldByName("level").Accessor.GetValue(row) is double level
            ? Display.Level(level)
            : "";

    // What a step says of whose figure it is.
    private static string Owner(Route step, Job job) =>
        step.Value switch
        {
            CapitalFigures measure => CapitalPages.Title(measure),
            IrbCapital => "Basel IRB",
            IrbGroup when step.Key == "total" => "all loans",
            IrbGrouping grouping => $"by {Display.Words(grouping.Column)}",
            ConcentrationTable { Column: "" } => "by obligor",
            ConcentrationTable table => $"by {Display.Words(table.Column)}",
            WalkStep walked => CreditPages.Title(walked.Cause),
            Comparison compared => OfCrossCheck(compared.Figure),
            CrossCheck => "cross-check",
            ScenarioFigures => $"scenario {step.Name}",
            ScenarioAnswer => Answer(step.Name, job),
            TreatyFigures or TreatyUncertainty => $"treaty {step.Name}",
            PriceFigures => $"price {step.Name}",
            FitCandidate tried => $"{tried.Subject} as {Display.Words(tried.Family)}",
            BackTest test => $"back-test of {test.Subject}",
            BackTestYear year => $"{year.Year}",
            LayerVariation layer =>
                $"variation of {layer.Line} above {Display.Given(layer.Attachment)}",
            Interval when step.Key == "parameters" => ParameterWords.Of(step.Name),
            Interval =>
                $"{Display.Singular(Display.Words(step.Key))} {Display.Words(step.Name)}".TrimEnd(),
            CapitalReport
            or Fit
            or ReinsuranceReport
            or ScenarioComparison
            or StructureFigures
            or IrbDetails => "",
            _ when step.Key is "total" or "levels" => "",
            _ when step.Name.Length > 0 => step.Name,
            _ => Display.Words(step.Key),
        };

    [GeneratedRegex("value at risk|expected shortfall")]
    private static partial Regex Tail();

    [GeneratedRegex(
        @"\A(total|units\.(?<unit>.*))\.(?<key>[A-Za-z]+)(@(?<level>[0-9.E-]+))?\z",
        RegexOptions.Singleline
    )]
    private static partial Regex CrossChecked();

    [GeneratedRegex(
        @"\A(units|groupings\[(?<column>.*?)\])\[(?<unit>.*)\]\.(?<key>[A-Za-z]+)(@(?<level>[0-9.E-]+))?\z",
        RegexOptions.Singleline
    )]
    private static partial Regex Contributed();
}
