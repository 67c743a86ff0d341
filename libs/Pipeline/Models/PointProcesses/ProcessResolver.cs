using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Engine.Models.CoupledCounts;
using ShockPlatform.Engine.Models.PointProcesses;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Laws;
using ShockPlatform.Pipeline.Models.CommonShock;
using ShockPlatform.Pipeline.Models.CoupledCounts;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.PointProcesses;

/// <summary>
/// Resolves units whose events have times: their own Poisson streams, and one that they share.
/// </summary>
internal static class ProcessResolver
{
    private const string SharedName = "shared";
    private const int MostUnits = 1000;
    private const double MostLosses = 1e6;

    private static readonly Bounds Periods = new(1, 1000, "a number of periods");

    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(PointProcessModel model, Field at, ModelScope scope)
    {
        if (model.Units.Count is 0 or > MostUnits)
        {
            at["units"]
                .Report(
                    $"has {model.Units.Count:N0} entries. Give from 1 to "
                        + $"{MostUnits:N0} units, each with a name and a rate."
                );
            return null;
        }

        TextColumn names = UniqueNames.Of(model.Units.Select(unit => unit.Name), at["units"]);
        SharedCounts shared = ResolveShared(model, new UnitLookup(names), at["shared"], scope);
        ProcessLine[] lines =
        [
            .. model.Units.Select(
                (unit, j) =>
                    ResolveLine(
                        unit,
                        j,
                        model.Shared?.Keep.ContainsKey(unit.Name) ?? false,
                        at["units"][j],
                        scope
                    )
            ),
        ];
        var process = new PointProcess(
            scope.Horizon,
            lines,
            shared,
            ResolveTimes(model, at["shared"]["timeCopula"]),
            null
        );
        CheckSize(process, at);
        CountTable[][]? periods = ResolvePeriods(model, lines, at["periods"], scope);
        ResolvedCopula? copula = model.CountCopula is null
            ? null
            : CountCopulaResolver.ResolveCopula(
                model.CountCopula,
                periods,
                lines.Length,
                at["countCopula"],
                scope
            );
        var export = ProcessExport.Check(model, process, names, at);
        if (at.Source.HasFaults)
        {
            return null;
        }

        if (copula is not null)
        {
            LossSize[] sizes = Array.ConvertAll(lines, line => line.Size);
            process = process with
            {
                Coupled = new(copula.Copula, periods!, sizes, shared, scope.Cancellation),
            };
        }

        return Named(process, names, export, scope) with
        {
            Facts = CountCopulaResolver.Facts(copula),
        };
    }

    private static void CheckSize(PointProcess process, Field at)
    {
        if (process.ExpectedLosses + process.Shared.Events > MostLosses)
        {
            at.Report(
                $"has {process.ExpectedLosses + process.Shared.Events:G3} events within the "
                    + $"horizon, past the limit of {MostLosses:N0}. "
                    + "For the total alone use collective or commonShock."
            );
        }
    }

    private static NamedModel Named(
        PointProcess process,
        TextColumn names,
        ProcessExport? export,
        ModelScope scope
    )
    {
        NamedModel totals = process.Coupled is { } counts
            ? AsCounts(process, counts, names)
            : AsShocks(process, names, scope);
        return totals with
        {
            Queries = new ProcessQueries(process, new UnitLookup(names), totals.Queries).Bind,
            Attachments = export is null
                ? []
                :
                [
                    new Attachment("events.csv", (stream, answer) =>
                        export.Write(process, stream, answer)
                    ),
                ],
        };
    }

    // Over the whole horizon, times play no part: a shared event is a shock with independent
    // triggers.
    private static NamedModel AsShocks(PointProcess process, TextColumn names, ModelScope scope)
    {
        var builder = new ShockBookBuilder(
            Array.ConvertAll(process.Lines, line => new ShockUnit(1, line.Size))
        );
        builder.AddShock(
            0,
            process.Shared.Events / process.Horizon,
            TriggerKind.Independent,
            process.Shared.Keep.Select((keep, j) => new Exposure(j, keep))
        );
        foreach ((int j, ProcessLine line) in process.Lines.Index())
        {
            builder.AddOwn(1, j, line.OwnEvents / process.Horizon);
        }

        var sources = new TextColumn();
        sources.IndexOrAdd(SharedName);
        sources.IndexOrAdd(ShockResolver.OwnEvents);
        ShockBook book = builder.Build(process.Horizon) with { Recurses = scope.Recurses };

        // The cells are those of the shared shock, unit by unit, and then those of the own events.
        int CellOf(DatedLoss loss) => loss.SharedEvent > 0 ? loss.Unit : names.Count + loss.Unit;
        var engine = new ProcessModel(process, ShockModel.Of(book, scope.Cancellation), CellOf);
        var bySource = new NamedPartition(
            "shock",
            sources,
            new Partition(builder.ShockOfCell, sources.Count)
        );
        return new NamedModel(engine, names, [bySource])
        {
            Units = new Partition(builder.UnitOfCell, names.Count),
            UnitLaws = new ShockUnitLaws(() => book),
        };
    }

    private static NamedModel AsCounts(
        PointProcess process,
        CoupledCountsModel counts,
        TextColumn names
    ) =>
        CountCopulaResolver.Named(counts, names) with
        {
            Model = new ProcessModel(process, counts, loss => loss.Unit),
        };

    private static SharedCounts ResolveShared(
        PointProcessModel model,
        UnitLookup units,
        Field at,
        ModelScope scope
    )
    {
        var keep = new double[model.Units.Count];
        if (model.Shared is not { } shared)
        {
            return new SharedCounts(0, keep);
        }

        if (shared.Keep.Count == 0)
        {
            shared.Keep.Add(
                model
                    .Units.Where(unit => !string.IsNullOrWhiteSpace(unit.Name))
                    .DistinctBy(unit => unit.Name)
                    .ToDictionary(unit => unit.Name, _ => 1.0)
            );
        }

        foreach (
            (int unit, double probability) in units.Numbers(
                shared.Keep,
                at["keep"],
                Bounds.Probability,
                mayBeEmpty: true
            ) ?? []
        )
        {
            keep[unit] = probability;
        }

        double rate = at["rate"].Required(shared.HasRate, shared.Rate, Bounds.YearlyRate);
        return new SharedCounts(scope.SharedRate(SharedName, rate * scope.Horizon), keep);
    }

    // A matrix has a row for each unit. Any other copula has a coordinate for each unit that keeps
    // events.
    private static Engine.Copulas.Copula ResolveTimes(PointProcessModel model, Field at)
    {
        if (model.Shared?.TimeCopula is not { } copula)
        {
            return FrechetMixture.Independent;
        }

        if (model.Shared.Rate == 0 || model.Shared.Keep.Count(keep => keep.Value > 0) < 2)
        {
            at.Source.Warn(
                WarningCode.NoEffect,
                $"{at.Path} has no effect: no shared event reaches two units."
            );
        }

        bool hasMatrix = (copula.Gaussian?.Correlation ?? copula.StudentT?.Correlation)?.Count > 0;
        int dimension = hasMatrix
            ? model.Units.Count
            : Math.Max(model.Shared.Keep.Count(keep => keep.Value > 0), 2);
        return new CopulaResolver(dimension).Resolve(copula, at)?.Copula
            ?? FrechetMixture.Independent;
    }

    private static ProcessLine ResolveLine(
        ProcessUnit unit,
        int index,
        bool keepsShared,
        Field at,
        ModelScope scope
    )
    {
        unit.Rate = at["rate"].Required(unit.HasRate || keepsShared, unit.Rate, Bounds.YearlyRate);
        double[] season =
        [
            .. unit.Season.Select(
                (intensity, i) => at["season"][i].Checked(intensity, Bounds.Amount)
            ),
        ];
        if (season.Length > 0 && season.Sum() == 0)
        {
            at["season"]
                .Report("is 0 throughout. Give some part of the horizon a positive intensity.");
        }

        double events = scope.OwnRate(index, unit.Rate * scope.Horizon);
        return new ProcessLine(
            events,
            new Season(season),
            scope.Loss(
                index,
                SeverityResolver.SizeOf(
                    unit.Severity ??= SeverityResolver.One(),
                    at["severity"],
                    scope
                )
            )
        );
    }

    // Null with no count copula, or after a fault.
    private static CountTable[][]? ResolvePeriods(
        PointProcessModel model,
        ProcessLine[] lines,
        Field at,
        ModelScope scope
    )
    {
        if (model.CountCopula is null)
        {
            if (model.HasPeriods)
            {
                at.Report(
                    "only applies with a countCopula, which it draws anew in each "
                        + "period. Give one, or leave it out."
                );
            }

            return null;
        }

        int count = model.Periods = model.HasPeriods ? model.Periods : 1;
        at.Checked(count, Periods);
        if (at.Source.HasFaults)
        {
            return null;
        }

        // Periods whose means differ only by rounding share their tables.
        var known = new Dictionary<string, CountTable[]>();
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(period =>
                {
                    double[] means = Array.ConvertAll(lines, line =>
                        line.OwnEvents
                        * line.Season.Between((double)period / count, (period + 1.0) / count)
                    );
                    string key = string.Join(' ', means.Select(mean => $"{mean:G12}"));
                    known.TryAdd(
                        key,
                        Array.ConvertAll(means, mean => new CountTable(
                            new Engine.Distributions.Poisson(mean),
                            scope.Cancellation
                        ))
                    );
                    return known[key];
                }),
        ];
    }
}
