using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Laws;
using ShockPlatform.Pipeline.Models.Credit;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Pipeline.Models.CreditThreshold;

/// <summary>A threshold model's obligors as they were read, from a table or from the job.</summary>
/// <param name="Severities">Of the obligors to which the job gives one of their own.</param>
internal sealed record ThresholdObligors(
    LoanTape Tape,
    ObligorFactors Factors,
    Dictionary<int, Severity> Severities
)
{
    private const int MostAlike = 5_000_000;

    private static readonly Bounds Count = new(1, MostAlike, "a number of obligors");

    /// <summary>Null after a fault.</summary>
    public static ThresholdObligors? Read(
        CreditThresholdModel model,
        ThresholdFactors factors,
        TapeOptions options,
        Field at,
        ModelScope scope
    )
    {
        if (!CreditSource.HasObligors(model.Portfolio, model.Units.Count, at))
        {
            return null;
        }

        return model.Portfolio is null
            ? ReadInline(model, factors, options.Scale, at["units"], scope)
            : scope.Tables.Read(model.Portfolio, at["portfolio"], ReadTable);

        ThresholdObligors? ReadTable(TableReader table)
        {
            var reader = new TapeReader(
                table,
                model.Portfolio,
                options,
                [.. FactorColumns.RoleNames, .. factors.Names],
                at
            );
            var columns = new FactorColumns(table, factors, at["portfolio"]);
            var obligors = new ObligorFactors(factors);
            return
                reader.Read(() => columns.ReadRow(reader.Rows, obligors), scope.Cancellation)
                    is { } tape
                ? new ThresholdObligors(tape, obligors, [])
                : null;
        }
    }

    private static ThresholdObligors ReadInline(
        CreditThresholdModel model,
        ThresholdFactors factors,
        MasterScale? scale,
        Field at,
        ModelScope scope
    )
    {
        var tape = new LoanTape(
            UniqueNames.Of(model.Units.Select(unit => unit.Name), at),
            [.. model.GroupBy.Select(column => new LabelColumn(column))],
            scale
        );
        var read = new ThresholdObligors(tape, new ObligorFactors(factors), []);
        foreach ((int i, ThresholdObligor unit) in model.Units.Index())
        {
            if (
                unit.Severity is not null
                && SeverityResolver.Resolve(unit.Severity, at[i]["severity"], scope) is { } law
            )
            {
                read.Severities[i] = law;
            }

            if (unit.HasCount && at[i]["count"].Checked(unit.Count, Count) > 1)
            {
                tape.Counts[i] = (int)unit.Count;
            }

            LoanOf(unit, model, tape.Counts.GetValueOrDefault(i, 1), at[i]).AddTo(tape, at[i]);
            AddFactor(unit, factors, read.Factors, at[i]);
        }

        if (tape.Counts.Values.Sum(count => (long)count) is > MostAlike and var all)
        {
            at.Report($"have counts of {all:N0} in all, past the limit of {MostAlike:N0}.");
        }

        return read;
    }

    private static InlineLoan LoanOf(
        ThresholdObligor unit,
        CreditThresholdModel model,
        int count,
        Field at
    )
    {
        bool needsExposure = unit.HasExposure || (unit.Severity ?? model.Severity) is null;
        double exposure = needsExposure
            ? at["exposure"].Required(unit.HasExposure, unit.Exposure, Bounds.Amount)
            : 1;
        unit.Lgd = at["lgd"].Checked(unit.HasLgd ? unit.Lgd : 1, Bounds.Share);

        // A unit's own keys serve as labels, as a tape's columns do.
        var labels = new Dictionary<string, string>(unit.Labels);
        foreach (
            (string key, string value) in new Dictionary<string, string>
            {
                ["sector"] = unit.Sector,
                ["rating"] = unit.Rating,
                ["assetClass"] = unit.AssetClass,
            }.Where(entry => entry.Value.Length > 0)
        )
        {
            labels.TryAdd(key, value);
        }

        return new InlineLoan(count * exposure, unit.Lgd, labels)
        {
            Pd = unit.HasPd ? unit.Pd : null,
            Rating = unit.Rating,
            LgdDeviation = unit.HasLgdDeviation ? unit.LgdDeviation : null,
            HasSeverity = unit.Severity is not null,
            AssetClass = unit.AssetClass,
            Maturity = unit.HasMaturity ? unit.Maturity : null,
            Sales = unit.HasSales ? unit.Sales : null,
        };
    }

    private static void AddFactor(
        ThresholdObligor unit,
        ThresholdFactors factors,
        ObligorFactors obligors,
        Field at
    )
    {
        double own = unit.HasAssetCorrelation
            ? at["assetCorrelation"].Checked(unit.AssetCorrelation, ScaleResolver.AssetCorrelation)
            : double.NaN;
        if (unit.Loadings.Count == 0)
        {
            bool hasOnlyOne =
                factors.Names.Length == 0 || (factors.Names.Length == 1 && unit.Sector.Length == 0);
            obligors.Add(hasOnlyOne ? 0 : IndexOf(unit.Sector, at["sector"]), own);
            return;
        }

        if (unit.Sector.Length > 0)
        {
            at["loadings"]
                .Report(
                    "cannot stand beside sector. Give one of them, and a sector that is only a "
                        + "label under labels."
                );
        }

        var loadings = new double[Math.Max(factors.Names.Length, 1)];
        foreach ((string name, double loading) in unit.Loadings)
        {
            loadings[Math.Max(IndexOf(name, at["loadings"][name]), 0)] += at["loadings"]
                [name]
                .Checked(loading, FactorColumns.Loading);
        }

        if (obligors.Add(loadings, own) is { } complaint)
        {
            at["loadings"].Report(complaint);
        }

        int IndexOf(string name, Field place)
        {
            int factor = factors.IndexOf(name);
            if (factor < 0)
            {
                place.Report(factors.Complaint(name));
            }

            return factor;
        }
    }
}
