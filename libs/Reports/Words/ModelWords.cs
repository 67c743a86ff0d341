using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports.Words;

/// <summary>What was modelled, in one sentence.</summary>
internal static class ModelWords
{
    public static string Of(ReportedRun report)
    {
        Result result = report.Result;
        string model = report.Job.Model is { } stated
            ? Of(stated)
            : Of(report.Job.Calibration ?? new Calibration());
        string fit = result.Fit is null ? "" : $", from {FitPages.Summary(result.Fit)}";
        double years = report.Job.HasHorizon ? report.Job.Horizon : 1;
        string period = years == 1 ? "one year" : $"{Display.Given(years)} years";
        return result.Total is null
            ? $"{Display.Sentence(model)}{fit}"
            : $"{Display.Sentence(model)}{fit}. Losses are over {period}";
    }

    public static string Of(Model model) =>
        model switch
        {
            { Collective: { } lines } => $"claim counts and sizes{Dependence(lines)}",
            { CommonShock.EventTables.Count: > 0 and var tables } =>
                $"catastrophes, from {Display.Count(tables, "event loss table")}",
            { CommonShock.LoanBook: not null } => "a loan book under common shocks",
            { CommonShock: { } shocks } =>
                $"losses from {Display.Count(shocks.Shocks.Count, "common shock")}",
            { CreditRiskPlus.Factors.Count: 0 } => "CreditRisk+ with no factor",
            { CreditRiskPlus: { } book } =>
                $"CreditRisk+ with {Display.Count(book.Factors.Count, "factor")}",
            { CreditThreshold: { } book } =>
                $"defaults in a {(book.HasDegreesOfFreedom ? "Student t" : "Gaussian")} threshold "
                    + $"model with {Display.Count(Math.Max(book.Factors.Count, 1), "factor")}",
            { PointProcess: not null } => "dated events, as point processes",
            { MultipleRiskFactor: { } book } =>
                $"Pareto default times with {Display.Count(book.Factors.Count, "shared factor")}",
            { YearLosses: not null } => "the years of a year loss table",
            { Combined: { } whole } => $"{Display.Count(whole.Parts.Count, "part")} "
                + $"({Display.Some([.. whole.Parts.Select(part => part.Name)])}), "
                + $"{Joint(whole.Copula)}",
            _ => Display.Name(model.KindCase),
        };

    private static string Of(Calibration calibration) =>
        calibration.KindCase switch
        {
            Calibration.KindOneofCase.Severity => "claim counts and sizes",
            Calibration.KindOneofCase.Frequency => "claim counts",
            Calibration.KindOneofCase.Contagion => "claims with contagion",
            Calibration.KindOneofCase.CommonShock => "common shocks",
            Calibration.KindOneofCase.DefaultHistory => "defaults",
            Calibration.KindOneofCase.OperationalRisk => "operational losses",
            _ => "a model",
        };

    private static string Dependence(CollectiveModel lines) =>
        lines switch
        {
            { CountCopula: not null } => ", with counts joined by a copula",
            { FrequencyContagion: not null }
            or { SeverityContagion: not null }
            or { ContagionGroups.Count: > 0 } => ", with contagion",
            { Units.Count: > 1 } => " of independent lines",
            _ => "",
        };

    private static string Joint(Copula? copula) =>
        copula is null
            ? "independent of each other"
            : $"joined by a {Display.Words(copula.FamilyCase.ToString())} copula";
}
