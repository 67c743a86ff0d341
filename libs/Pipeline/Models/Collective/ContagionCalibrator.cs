using Google.Protobuf;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Uncertainty;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Laws;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.Collective;

/// <summary>Li and Ferrara's section 5, from moments, a yearly summary or single claims.</summary>
internal sealed class ContagionCalibrator(
    ContagionCalibration message,
    string[] names,
    int? years = null
)
{
    private const int MostLines = 1000;
    private const string OnlyLine = "claims";

    // A contagion's variance is 0 or at least this.
    private const double LeastVariance = 1e-6;

    // A Lomax law's squared coefficient of variation is above 1.
    private const double LeastLomaxSpread = 1.01;

    private static readonly Bounds ObservedYears = new(
        CountChoice.LeastYearsForSpread,
        1000,
        "a number of years"
    );
    private static readonly Bounds Square = new(1e-60, 1e60, "a variance", AllowsZero: true);

    public static Fitter? Resolve(ContagionCalibration message, Field at, ModelScope scope)
    {
        at["dispersion"].Checked(message.Dispersion, new Bounds(1e-9, 1e3, AllowsZero: true));
        if (
            at["family"].Known(message.Family)
            is SeverityFamily.Exponential
                or SeverityFamily.Burr
                or SeverityFamily.Empirical
        )
        {
            at["family"]
                .Report(
                    "is not settled by a mean and a variance. "
                        + "Give a family of two parameters, such as lomax, gamma or lognormal."
                );
        }

        if (
            (
                (bool[])
                    [
                        message.Moments is not null,
                        message.Lines.Count > 0,
                        message.Years is not null,
                        message.Claims is not null,
                    ]
            ).Count(isGiven => isGiven) != 1
        )
        {
            at.Report(
                "needs its data from one place. Give one of moments, lines, years and claims."
            );
            return null;
        }

        CheckObservedYears(message, at["observedYears"], scope.Job);
        return (message.Years ?? message.Claims) is null
            ? FromMoments(message, at)
            : FromTable(message, at, scope);
    }

    private static void CheckObservedYears(ContagionCalibration message, Field at, Job job)
    {
        bool hasTable = (message.Years ?? message.Claims) is not null;
        if (message.HasObservedYears && hasTable)
        {
            at.Report("only applies to moments, since a table has its own years. Leave it out.");
        }
        else if (message.HasObservedYears)
        {
            at.Checked(message.ObservedYears, ObservedYears);
        }
        else if (!hasTable && job.ParameterUncertainty is not null)
        {
            at.Report(
                "is missing, and parameterUncertainty needs it. Give the number of years that "
                    + "the moments come from."
            );
        }
    }

    private static Fitter FromMoments(ContagionCalibration message, Field at)
    {
        if (message.Period is not null)
        {
            at["period"].Report("only applies to a table of years or claims. Leave it out.");
        }

        UniqueNames.Of(message.Lines.Select(line => line.Name), at["lines"]);
        LineFigures[] lines = message.Moments is { } only
            ? [Resolve(only, at["moments"])]
            : [.. message.Lines.Select((line, i) => Resolve(line, at["lines"][i]))];
        string onlyName = message.Moments?.Name is { Length: > 0 } name ? name : OnlyLine;
        string[] names = message.Moments is null
            ? [.. message.Lines.Select(line => line.Name)]
            : [onlyName];
        return report =>
        {
            var fit = ContagionFit.OfMoments(lines, message.Dispersion);
            var calibrator = new ContagionCalibrator(message, names);
            Model model = calibrator.Report(fit, [], report);
            if (message.HasObservedYears)
            {
                var draws = ContagionDraws.OfMoments(
                    fit,
                    message.ObservedYears,
                    LawsOf(model),
                    message.Dispersion
                );
                report.Redraw = draw => calibrator.Drawn(draws, draw);
            }

            return model;
        };
    }

    private static LineFigures Resolve(LineMoments line, Field at)
    {
        ObservedMoments count = line.ClaimCount ?? new();
        ObservedMoments size = line.ClaimSize ?? new();
        if (line.AnnualLoss is { HasMean: true })
        {
            at["annualLoss"]
                ["mean"]
                .Report("follows from the mean count and the mean size. Leave it out.");
        }

        return new LineFigures(
            at["claimCount"]
                ["mean"]
                .Required(count.HasMean, count.Mean, new Bounds(1e-9, Limits.MostExpectedCount)),
            Variance(count, at["claimCount"]),
            at["claimSize"]["mean"].Required(size.HasMean, size.Mean, Bounds.Positive),
            Variance(size, at["claimSize"]),
            Variance(line.AnnualLoss ?? new(), at["annualLoss"])
        );
    }

    private static double Variance(ObservedMoments moments, Field at) =>
        moments.HasVariance
            ? at["variance"].Checked(moments.Variance, Square)
            : Math.Pow(
                at["standardDeviation"]
                    .Required(
                        moments.HasStandardDeviation,
                        moments.StandardDeviation,
                        Bounds.Amount
                    ),
                2
            );

    private static Fitter? FromTable(ContagionCalibration message, Field at, ModelScope scope)
    {
        var dating = new Dating(message.Period, at["period"], CountsYears: message.Years is null);
        LossRows<Row>? rows = message.Years is null
            ? LossRows.Read(
                message.Claims,
                at["claims"],
                dating,
                scope,
                ["loss", "line", "id"],
                ClaimLayout
            )
            : LossRows.Read(
                message.Years,
                at["years"],
                dating,
                scope,
                ["count", "mean", "standardDeviation", "line"],
                YearLayout
            );
        if (rows is null)
        {
            return null;
        }

        IGrouping<string, Dated<Row>>[] lines = [.. rows.Rows.GroupBy(row => row.Value.Line)];
        Years period = rows.Period!;
        if (
            period.Count < CountChoice.LeastYearsForSpread
            || lines.Length > MostLines
            || lines.Any(line =>
                line.Sum(row => row.Value.Claims.Total > 0 ? row.Value.Claims.Count : 0) < 2
            )
        )
        {
            at.Report(
                "there is too little data, or it is split too finely. "
                    + $"It takes {CountChoice.LeastYearsForSpread} years or more, and up to "
                    + $"{MostLines:N0} lines with two positive claims or more each."
            );
            return null;
        }

        YearSummary[][] years =
        [
            .. lines
                .Select(line => line.ToLookup(row => row.Year, row => row.Value.Claims))
                .Select(byYear =>
                    period.All.Select(year => YearSummary.Of([.. byYear[year]])).ToArray()
                ),
        ];
        return report => Fit(message, rows, [.. lines.Select(line => line.Key)], years, report);
    }

    private static Model Fit(
        ContagionCalibration message,
        LossRows<Row> rows,
        string[] names,
        YearSummary[][] years,
        FitReport report
    )
    {
        Years period = rows.Period!;
        ContagionFit[] partial =
        [
            .. Jackknife
                .Keepers(period.Count)
                .Select(keeps =>
                    ContagionFit.OfYears(
                        [.. years.Select(line => line.Where((_, t) => keeps(t)).ToArray())],
                        message.Dispersion
                    )
                ),
        ];
        report.SetSize((long)rows.Rows.Sum(row => row.Value.Claims.Count), period.Count);
        report.WarnOfFewYears(period.Count, "The contagion");
        var fit = ContagionFit.OfYears(years, message.Dispersion);
        var calibrator = new ContagionCalibrator(message, names, period.Count);
        Model model = calibrator.Report(fit, partial, report);
        var draws = ContagionDraws.OfYears(fit, years, LawsOf(model), message.Dispersion);
        report.Redraw = draw => calibrator.Drawn(draws, draw);
        report.BackTest("the losses", model, period.Sum(rows.Rows, row => row.Claims.Total));
        return model;
    }

    private static Func<string> LineLayout(TableReader table) =>
        table.Columns.Optional(CommonRoles.Line with { Usual = [.. CommonRoles.Line.Usual, "lob"] })
            is { } column
            ? () => table.Label(column)
            : () => OnlyLine;

    private static Func<Row>? ClaimLayout(TableReader table)
    {
        Func<string> line = LineLayout(table);
        table.AsListing(table.Columns.Playing("line"));
        return LossRows.LossColumn(table) is { } loss
            ? () => new Row(line(), Claim(table.Number(loss, Bounds.Amount)))
            : null;

        YearSummary Claim(double amount) =>
            new(amount == 0 && table.IsNetOfRows ? 0 : 1, amount, 0);
    }

    private static Func<Row>? YearLayout(TableReader table)
    {
        Func<string> line = LineLayout(table);
        TableColumns columns = table.Columns;
        int? count = columns.Required(CommonRoles.Count);
        int? mean = columns.Required(
            new ColumnRole("mean", ValueKind.Term)
            {
                Usual = ["average loss", "mean loss", "average"],
            }
        );
        int? deviation = columns.Required(
            new ColumnRole("standardDeviation", ValueKind.Term) { Usual = ["sd", "sd loss"] }
        );
        return count is null || mean is null || deviation is null
            ? null
            : () =>
            {
                double claims = table.WholeNumber(count.Value, LossRows.Whole);
                double squares =
                    claims > 1
                        ? (claims - 1) * Math.Pow(table.Number(deviation.Value, Bounds.Amount), 2)
                        : 0;
                return new Row(
                    line(),
                    new YearSummary(
                        claims,
                        claims > 0 ? table.Number(mean.Value, Bounds.Amount) : 0,
                        squares
                    )
                );
            };
    }

    private static Contagion? ContagionOf(double variance) =>
        variance >= LeastVariance ? new Contagion { Variance = variance } : null;

    private static IMessage? LawOf(Severity? severity) =>
        severity is null
            ? null
            : (IMessage)
                Severity.Descriptor.Fields[(int)severity.FamilyCase].Accessor.GetValue(severity);

    private static Engine.Distributions.Severity[] LawsOf(Model fitted) =>
        [.. fitted.Collective.Units.Select(unit => SeverityResolver.TryResolve(unit.Severity)!)];

    private Model Drawn(ContagionDraws draws, ParameterDraw draw)
    {
        DrawnContagion drawn = draws.Next(ref draw.Stream);
        draw.Add("", "frequencyContagion", drawn.Frequency);
        draw.Add("", "severityContagion", drawn.Severity);
        var model = new CollectiveModel
        {
            FrequencyContagion = ContagionOf(drawn.Frequency),
            SeverityContagion = ContagionOf(drawn.Severity),
            Units = { names.Zip(drawn.Lines, (name, line) => DrawnUnit(name, line, draw)) },
        };
        return new Model { Collective = model };
    }

    private CollectiveUnit DrawnUnit(string name, DrawnLine line, ParameterDraw draw)
    {
        SeverityFamily family = FamilyFor(line.Spread);
        double spread =
            family == SeverityFamily.Lomax ? Math.Max(line.Spread, LeastLomaxSpread) : line.Spread;
        string prefix = names.Length == 1 ? "" : name;
        draw.Add(prefix, "claimCount", line.Count);
        draw.Add(prefix, "claimSize", line.Size);
        draw.Add(prefix, "underlyingDeviation", line.Size * Math.Sqrt(spread));
        Severity severity = SeverityByMoments.Of(
            SizeChoice.MessageOf(SizeChoice.NameOf(family), []),
            line.Size,
            spread * line.Size * line.Size
        )
            ?? throw draw.Scratch.Refusal(
                $"no {SizeChoice.NameOf(family)} law has the drawn moments."
            );
        return UnitOf(name, line.Count, severity);
    }

    private Model Report(ContagionFit fit, ContagionFit[] partial, FitReport report)
    {
        Add(
            "frequencyContagion",
            Jackknife.Of(fit, partial, one => one.RawFrequency),
            fit.CountNoise,
            "the counts vary less than they would without contagion"
        );
        Add(
            "severityContagion",
            Jackknife.Of(fit, partial, one => one.RawSeverity),
            fit.LossNoise,
            "the yearly losses vary less than the counts and the claims explain"
        );
        var model = new CollectiveModel
        {
            FrequencyContagion = ContagionOf(fit.Frequency),
            SeverityContagion = ContagionOf(fit.Severity),
        };
        model.Units.AddRange(names.Select((_, line) => Unit(line, fit, partial, report)));
        return report.Runnable(new Model { Collective = model });

        void Add(string name, Estimate raw, double noise, string meaning)
        {
            Estimate variance = raw with { Value = Math.Max(raw.Value, 0) };
            report.Add(
                name,
                years is { } count ? VarianceError.Widened(variance, noise, count) : variance
            );
            if (raw.Value < 0)
            {
                report.Warn(
                    WarningCode.FitOnBoundary,
                    $"The moments give the negative {name} {raw.Value:G3}, "
                        + $"because {meaning}. It is set to 0."
                );
            }
        }
    }

    private CollectiveUnit Unit(
        int line,
        ContagionFit fit,
        ContagionFit[] partial,
        FitReport report
    )
    {
        string prefix = names.Length == 1 ? "" : names[line];
        void Add(string name, Func<ContagionFit, double> figure) =>
            report.Add(FitReport.Under(prefix, name), Jackknife.Of(fit, partial, figure));

        (double count, _, double size, _, _) = fit.Lines[line];
        double variance = fit.UnderlyingVariance(line);
        SeverityFamily family = FamilyOf(line, fit, report);
        Severity? Underlying(ContagionFit one) =>
            SeverityByMoments.Of(
                SizeChoice.MessageOf(SizeChoice.NameOf(family), []),
                one.Lines[line].Size,
                one.UnderlyingVariance(line)
            );
        Severity severity = Underlying(fit)
            ?? throw report.Refusal(
                $"no {SizeChoice.NameOf(family)} law has the mean {size:G6} and the "
                    + $"standard deviation {Math.Sqrt(variance):G6}. "
                    + "Use gamma or lognormal."
            );
        foreach (
            var field in LawOf(severity)!
                .Descriptor.Fields.InFieldNumberOrder()
                .Where(field => field.Accessor.HasValue(LawOf(severity)))
        )
        {
            Add(field.JsonName, one =>
                LawOf(Underlying(one)) is { } law
                    ? (double)field.Accessor.GetValue(law)
                    : double.NaN
            );
        }

        Add("claimCount", one => one.Lines[line].Count);
        Add("claimSize", one => one.Lines[line].Size);
        Add("underlyingDeviation", one => Math.Sqrt(one.UnderlyingVariance(line)));
        if (names.Length > 1)
        {
            Add("frequencyContagion", one =>
                ContagionFit.OfMoments([one.Lines[line]], message.Dispersion).RawFrequency
            );
            Add("severityContagion", one =>
                ContagionFit.OfMoments([one.Lines[line]], message.Dispersion).RawSeverity
            );
        }

        return UnitOf(names[line], count, severity);
    }

    private CollectiveUnit UnitOf(string name, double count, Severity severity)
    {
        Frequency frequency =
            message.Dispersion > 0
                ? new()
                {
                    NegativeBinomial = new()
                    {
                        Mean = count,
                        Variance = count * (1 + (message.Dispersion * count)),
                    },
                }
                : new() { Poisson = new() { Mean = count } };
        return new CollectiveUnit
        {
            Name = name,
            Frequency = frequency,
            Severity = severity,
        };
    }

    private SeverityFamily FamilyOf(int line, ContagionFit fit, FitReport report)
    {
        double size = fit.Lines[line].Size;
        double variance = fit.UnderlyingVariance(line);
        if (!(variance > 0))
        {
            throw report.Refusal(
                fit.Lines[line].SizeVariance == 0
                    ? $"the claims of {Fault.Quote(names[line])} are all equal, so no "
                        + "severity can be fitted. Calibrate the frequency alone."
                    : $"the severity contagion {fit.Severity:G3} would make the claims of "
                        + $"{Fault.Quote(names[line])} vary more than they do. "
                        + "The yearly losses vary for another reason, such as a trend."
            );
        }

        return FamilyFor(variance / (size * size));
    }

    private SeverityFamily FamilyFor(double spread)
    {
        SeverityFamily suited =
            spread > LeastLomaxSpread ? SeverityFamily.Lomax : SeverityFamily.Gamma;
        return message.Family == SeverityFamily.Unspecified ? suited : message.Family;
    }

    private sealed record Row(string Line, YearSummary Claims);
}
