using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports.Words;

/// <summary>What each of a result's answers means.</summary>
internal static class AnswerWords
{
    public static string Of(Query query) =>
        query switch
        {
            { Exceedance: { Unit.Length: > 0 } q } =>
                $"Probability that the loss of {q.Unit} exceeds {Number(q.Above)}",
            { JointExceedance: { } q } =>
                $"Probability that these losses are all exceeded: {SettingWords.Of(q.Above)}",
            { Exceedance: { } q } => $"Probability that the total exceeds {Number(q.Above)}",
            { Probability: { } q } => $"Probability that the total is {Number(q.At)}",
            { Moment: { } q } =>
                $"{(q.Central ? "Central moment" : "Moment")} of order {q.Order} of the total",
            { MomentFitQuantile: { } q } =>
                $"{Display.Level(q.Level)} quantile of a law fitted to the first three moments",
            { Correlation: { } q } => $"Correlation of the losses of {Both(q.Between)}",
            { Covariance: { } q } => $"Covariance of the losses of {Both(q.Between)}",
            { CorrelationBound: { } q } =>
                $"{(q.Side == Side.Lower ? "Least" : "Greatest")} possible correlation of the "
                    + $"counts of {Both(q.Between)}",
            { JointProbability: { } q } =>
                $"Probability of these losses together: {SettingWords.Of(q.At)}",
            { JointSurvival: { } q } =>
                $"Probability of no loss by these times: {SettingWords.Of(q.Times)}",
            { SingularPart: { } q } =>
                "Part of the joint survival that is due to simultaneous default: "
                    + $"{SettingWords.Of(q.Times)}",
            { FatalRate: { } q } => $"Events a year that hit exactly {Both(q.Units)}",
            { KthLoss: { } q } =>
                $"Probability of at least {q.K:N0} losses within {Years(q.Within)}",
            { OccurrenceLoss: { } q } => $"Largest event loss, 1 in {Years(q.ReturnPeriod)}",
            { WindowCorrelation: { } q } =>
                $"Correlation of the numbers of losses of {Both(q.Windows.Select(Window))}",
            { RuinProbability: { } q } =>
                $"Probability of ruin, with a capital of {Number(q.Capital)} and premiums of "
                    + $"{Number(q.PremiumRate)} a year",
            { DefaultTime: { } q } => DefaultTime(q),
            { DefaultTimeCorrelation: { } q } =>
                $"Correlation of the default times of {Both(q.Between)}",
            { ProductMoment: { } q } => $"Mean product of the default times of {Both(q.Between)}",
            { SimultaneousDefault: { } q } =>
                $"Probability that {Both(q.Units)} default at the same time",
            { SolvencyBonus: { } q } =>
                $"Years of life that {q.Unit} gains if {q.Given} outlives {Years(q.Survives)}",
            { BlockVariation: { } q } => BlockVariation(q),
            { SquareRootCapital: { } q } =>
                $"Capital at {Display.Level(q.Level)} by the square-root formula",
            { WorstValueAtRisk: { } q } =>
                $"VaR {Display.Level(q.Level)} under the worst dependence",
            _ => Display.Sentence(SettingWords.Of(query)),
        };

    /// <summary>Of a figure that the model gives unasked.</summary>
    public static string Of(FactName fact)
    {
        string words = fact.Kind switch
        {
            "expectedRecovery" => $"Expected recovery of the treaty {fact.Subject}",
            "purePremium" => $"Pure premium of {fact.Subject}",
            "expectedCount" => $"Expected number of claims of {fact.Subject}",
            "underlyingDeviation" =>
                $"Standard deviation of a claim of {fact.Subject} before contagion",
            "scale" => $"Pareto scale of {fact.Subject}",
            "oep" => $"Largest event (OEP), 1 in {Years(fact.Number)}",
            "oepTvar" => $"Tail mean of the largest event, 1 in {Years(fact.Number)}",
            "aep" => $"Year's total (AEP), 1 in {Years(fact.Number)}",
            "aepTvar" => $"Tail mean of the year's total, 1 in {Years(fact.Number)}",
            "copulaParameter" => "Parameter of the count copula",
            "interpolatedPercentile" =>
                $"Percentile {Display.Level(fact.Number)}, linear between loss units",
            FactName.PoissonBound =>
                "Most by which Poisson defaults change a probability of the number of defaults "
                    + "(Barbour and Hall's bound)",
            _ => Display.Sentence($"{Display.Words(fact.Kind)} {fact.Subject}".TrimEnd()),
        };
        return fact.Part.Length > 0 ? $"{words}, in {fact.Part}" : words;
    }

    private static string DefaultTime(DefaultTimeQuery query)
    {
        string measure = Display.Sentence(Display.Name(query.Measure));
        string level = query.HasLevel ? $" at {Display.Level(query.Level)}" : "";
        string whose = query switch
        {
            { HasUnit: true } => $"the default of {query.Unit}",
            { HasK: true } => $"default number {query.K}",
            _ => $"the {Display.Name(query.Order)} default",
        };
        string among = query.Among.Count > 0 ? $" among {Display.Some(query.Among)}" : "";
        return $"{measure}{level} of the years to {whose}{among}";
    }

    private static string BlockVariation(BlockVariationQuery query)
    {
        string without =
            query.Without == ContagionKind.Unspecified
                ? ""
                : $", without {Display.Name(query.Without)}";
        string years = query.HasYears ? Years(query.Years) : "a block of years";
        return $"Percentile {Display.Level(query.Level)} of the coefficient of variation of {query.Unit} over {years}{without}";
    }

    private static string Window(TimeWindow window) =>
        $"{window.Unit} from {Number(window.From)} to {Number(window.To)}";

    private static string Both(IEnumerable<string> names) => string.Join(" and ", names);

    private static string Years(double years) => years == 1 ? "1 year" : $"{Number(years)} years";

    private static string Number(double value) => Display.Given(value);
}
