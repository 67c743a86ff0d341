using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports.Words;

/// <summary>How much is at risk, in the terms that each kind of model has for it.</summary>
internal sealed class ExposureWords(IReadOnlyList<TableReading> tables)
{
    public static string Of(ReportedRun report)
    {
        var words = new ExposureWords(report.Result.Tables);
        string units = Display.Count(report.Result.UnitCount, UnitOf(report.Job));
        string size = report.Job.Model is { } model
            ? words.Of(model, "model")
            : words.Of(report.Job.Calibration);
        size = size.Length > 0 ? size : Claims(ExpectedCount(report.Result));
        return size.Length > 0 ? $"{units}; {size}" : units;
    }

    private static string UnitOf(Job job) =>
        job switch
        {
            { Model.CreditRiskPlus: { } book } when !HasEvents(book) => "obligor",
            { Model.CreditThreshold.Portfolio: not null }
            or { Model.CommonShock.LoanBook: not null } => "obligor",
            { Model.Collective: not null } or { Calibration.Severity: not null } => "line",
            _ => "unit",
        };

    // Then an exposure only scales each event's size, as in operational risk.
    private static bool HasEvents(CreditRiskPlusModel book) =>
        book.Severity is not null || book.SeverityByFactor.Count > 0;

    // Where the job does not state it, a fit or the lines' policies may have given it.
    private static double ExpectedCount(Result result)
    {
        Figure[] counts =
        [
            .. result
                .Answers.Where(answer => FactName.Parse(answer.Key).Kind == "expectedCount")
                .Select(answer => answer.Value),
        ];
        return counts.Length == result.UnitCount
            ? counts.Sum(count => count.Value)
            : result.Fit?.Parameters.GetValueOrDefault("frequency.mean")?.Value ?? 0;
    }

    private string Of(Model model, string path) =>
        model switch
        {
            { CreditRiskPlus: { } book } when HasEvents(book) => "",
            { CreditRiskPlus.Portfolio: not null } => Loans($"{path}.creditRiskPlus.portfolio"),
            { CreditRiskPlus: { } book } => Lent(
                book.Units.Sum(unit => unit.Severity is null ? unit.Exposure : 0)
            ),
            { CreditThreshold.Portfolio: not null } => Loans($"{path}.creditThreshold.portfolio"),
            { CreditThreshold: { } book } => Lent(
                book.Units.Sum(unit => unit.Exposure * (unit.HasCount ? unit.Count : 1))
            ),
            { MultipleRiskFactor.Portfolio: not null } => Loans(
                $"{path}.multipleRiskFactor.portfolio"
            ),
            { CommonShock.LoanBook: not null } => Loans($"{path}.commonShock.loanBook.portfolio"),
            { CommonShock.EventTables.Count: > 0 } => Events($"{path}.commonShock.eventTables"),
            { YearLosses: { HasYears: true } table } =>
                $"{Display.Count(table.Years, "year")} of losses",
            { CommonShock.Shocks: { Count: > 0 } shocks } =>
                $"{Display.Given(shocks.Sum(shock => shock.Rate))} shared events a year",
            { Collective: { } lines } => Claims(lines),
            { Combined: { } whole } => Parts(whole, path),
            _ => "",
        };

    private string Of(Calibration? calibration) =>
        calibration switch
        {
            { Severity: { HasExposure: true } fit } =>
                $"fitted for an exposure of {Display.Given(fit.Exposure)}",
            { Frequency: { HasExposure: true } fit } =>
                $"fitted for an exposure of {Display.Given(fit.Exposure)}",
            { Severity.Exposures: not null } or { Frequency.Exposures: not null } =>
                "fitted for the last year's exposure",
            { DefaultHistory.Portfolio: not null }
            or { CommonShock.LoanBook.Portfolio: not null } => Lent(
                TotalOf(
                    tables.FirstOrDefault(table =>
                        table.Path.EndsWith(".portfolio", StringComparison.Ordinal)
                    ),
                    "exposure"
                )
            ),
            _ => "",
        };

    private string Parts(CombinedModel whole, string path) =>
        Display.Some([
            .. from part in whole.Parts.Index()
            where part.Item.Model is not null
            let size = Of(part.Item.Model, $"{path}.combined.parts[{part.Index}].model")
            where size.Length > 0
            select $"{part.Item.Name} has {size}",
        ]);

    private string Loans(string path) =>
        Lent(TotalOf(tables.FirstOrDefault(table => table.Path == path), "exposure"));

    // Tables may share events, so their rows and rates do not add up.
    private string Events(string path) =>
        Display.Some([
            .. from table in tables
            where
                table.Path.StartsWith(path, StringComparison.Ordinal)
                && table.Path.EndsWith(".events", StringComparison.Ordinal)
            let rate = TotalOf(table, "rate")
            select Display.Count(table.RowsKept, "event")
                + (rate > 0 ? $" at {rate:G3} a year" : "")
                + $" in {Path.GetFileName(table.Source)}",
        ]);

    // Only where the job states the mean number of all claims for every line.
    private static string Claims(CollectiveModel lines)
    {
        double count = lines.Units.Sum(unit =>
            unit switch
            {
                { HasCountAbove: true } or { HasExtraRate: true } => double.NaN,
                { Frequency.Poisson: { HasMean: true } law } => law.Mean,
                { Frequency.NegativeBinomial: { HasMean: true } law } => law.Mean,
                { Frequency.Binomial: { HasProbability: true } law } => law.Trials
                    * law.Probability,
                _ => double.NaN,
            }
        );
        return Claims(count);
    }

    private static string Claims(double count) =>
        count switch
        {
            1 => "1 expected claim a year",
            > 1 => $"{Display.Given(Math.Round(count, 1))} expected claims a year",
            > 0 => $"{Display.Given(count)} expected claims a year",
            _ => "",
        };

    private static string Lent(double exposure) =>
        exposure > 0 ? $"{Display.Given(exposure)} of exposure at default" : "";

    private static double TotalOf(TableReading? table, string role) =>
        table?.Columns.FirstOrDefault(column => column.Role == role)?.Total ?? 0;
}
