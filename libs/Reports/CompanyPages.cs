using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>How much of a combined model's VaR rests on the dependence between its parts.</summary>
internal static class CompanyPages
{
    private const int PartsShown = 20;

    public static void Write(Result result, Page page)
    {
        foreach (DependenceLevel level in result.Dependence?.Levels ?? [])
        {
            string valueAtRisk = $"VaR {Display.Level(level.Level)}";
            string when = result.Reinsurance is null ? "" : ", before the treaties on the whole";
            page.Heading($"What rests on the dependence at {Display.Level(level.Level)}{when}");
            page.Table(
                ["Dependence", valueAtRisk, "error", "less the mean"],
                Rows(level, result.Dependence!.Mean)
            );
            page.Line();
            page.Table(
                ["Part alone", valueAtRisk, "error", "less the mean"],
                level
                    .Parts.OrderByDescending(part => part.ValueAtRisk.Value - part.Mean.Value)
                    .Take(PartsShown)
                    .Select(part => Row(part.Name, part.ValueAtRisk, part.Mean, level.Worst))
            );
        }
    }

    private static IEnumerable<string[]> Rows(DependenceLevel level, Figure mean)
    {
        yield return Row("independent", level.Independent, mean, level.Worst);
        yield return Row("as modelled", level.Modelled, mean, level.Worst);
        if (level.SquareRootCapital is { } capital)
        {
            yield return Row(
                "square-root formula",
                new Figure(capital) { Value = capital.Value + mean.Value },
                mean,
                level.Worst
            );
        }

        yield return Row("comonotonic", level.Comonotonic, mean, level.Worst);
        yield return Row("worst possible", level.Worst, mean, level.Worst);
    }

    private static string[] Row(string name, Figure valueAtRisk, Figure mean, Figure largest) =>
        [
            name,
            Display.Beside(valueAtRisk, largest),
            Display.Error(valueAtRisk),
            double.IsFinite(mean.Value)
                ? Display.Amount(valueAtRisk.Value - mean.Value, largest.Value)
                : "",
        ];
}
