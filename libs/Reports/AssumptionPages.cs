using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Layout;
using ShockPlatform.Reports.Words;

namespace ShockPlatform.Reports;

/// <summary>What the figures rest on: the model's settings, and the fit if there is one.</summary>
internal static class AssumptionPages
{
    // Of one list of the job, such as its units.
    private const int ItemsShown = 12;
    private const int ItemsInWorkbook = 1000;

    // They choose what is reported, or the first page has them as the basis.
    private static readonly string[] NoAssumptions =
    [
        "view",
        "groupBy",
        "returnPeriods",
        "exportPeriods",
        "exportPaths",
        "exportFatalRates",
    ];

    public static void Write(ReportedRun report, Page page)
    {
        page.Section("Assumptions");
        int most = page.IsWhole ? ItemsInWorkbook : ItemsShown;
        var matrix = CorrelationTable.Of(report.Job.Model);
        IEnumerable<Fact> rows = (matrix?.Rest ?? report.Job.Model) is { } model
            ? OfModel(model, most)
            : OfKind(report.Job.Calibration ?? new Calibration(), most);
        page.Show(
            new Table<Fact>("Assumptions", rows)
                .Group("Of", row => row.Label)
                .Text("assumed", row => row.Text)
        );
        matrix?.Write(page);
        if (report.Result.Fit is { } fit)
        {
            FitPages.Write(fit, page, report.Result.Total is not null);
        }

        UncertaintyPages.Write(report.Result, page);
    }

    private static IEnumerable<Fact> OfModel(Model model, int most) =>
        model switch
        {
            { Combined: { } whole } => OfParts(whole, most),
            { CreditThreshold: { } book }
                when !book.Factors.Any(factor => factor.HasAssetCorrelation) => OfKind(model, most)
                .Prepend(
                    new(
                        "asset correlation",
                        "each obligor's own where it is given, and otherwise Basel's for its class"
                    )
                ),
            _ => OfKind(model, most),
        };

    private static IEnumerable<Fact> OfParts(CombinedModel whole, int most) =>
        [
            .. whole.Parts.Take(most).SelectMany(part => OfPart(part, most)),
            .. Rest("parts", whole.Parts.Count - most),
            new(
                "copula",
                whole.Copula is null
                    ? "none: the parts are independent"
                    : SettingWords.Of(whole.Copula)
            ),
        ];

    private static IEnumerable<Fact> OfPart(CombinedPart part, int most)
    {
        if (part.Model is not { } model)
        {
            return [new(part.Name, $"one amount a year: {SettingWords.Of(part.Loss)}")];
        }

        string origin = part.Origin switch
        {
            { File.Length: > 0 } => $", from {part.Origin.File}",
            { Run.Length: > 0 } => $", from the run {part.Origin.Run}",
            _ => "",
        };
        return
        [
            new(part.Name, ModelWords.Of(model) + origin),
            .. OfModel(model, most).Select(row => new Fact(part.Name, $"{row.Label}: {row.Text}")),
            .. model.Reinsurance.Select(treaty => new Fact(
                part.Name,
                $"treaty {treaty.Name}: {TreatyWords.Of(treaty)}"
            )),
        ];
    }

    // The settings of whichever kind of model or calibration is given.
    private static IEnumerable<Fact> OfKind(IMessage choice, int most) =>
        choice
            .Descriptor.Oneofs[0]
            .Accessor.GetCaseFieldDescriptor(choice)
            ?.Accessor.GetValue(choice)
            is IMessage kind
            ? SettingWords
                .Given(kind)
                .Where(field => !NoAssumptions.Contains(field.JsonName))
                .SelectMany(field => OfField(field, field.Accessor.GetValue(kind), most))
            : [];

    private static IEnumerable<Fact> OfField(FieldDescriptor field, object value, int most)
    {
        string key = Display.Words(field.JsonName);
        string one = Display.Singular(key);
        return value is IList and IEnumerable<IMessage> items and not IEnumerable<ListValue>
            ?
            [
                .. items.Take(most).Select(item => new Fact(one, Item(item))),
                .. Rest(one, items.Count() - most),
            ]
            : [new Fact(key, SettingWords.Of(value))];
    }

    private static string Item(IMessage item) =>
        string.Join(
            ": ",
            ((string[])[SettingWords.NameOf(item), SettingWords.Unnamed(item)]).Where(words =>
                words.Length > 0
            )
        );

    private static IEnumerable<Fact> Rest(string key, int count) =>
        count > 0 ? [new Fact(key, $"and {count:N0} more, which the job has")] : [];
}
