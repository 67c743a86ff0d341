using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using CreditEngine = ShockPlatform.Engine.Models.CreditRiskPlus.CreditRiskPlusModel;
using CreditMessage = ShockPlatform.Contracts.V1.CreditRiskPlusModel;

namespace ShockPlatform.Pipeline.Models.CreditRiskPlus;

/// <summary>
/// Resolves CreditRisk+. A plain book stays in columns; any extension lists its defaults as events.
/// </summary>
internal static class CreditResolver
{
    private static readonly Bounds FactorVariance = new(1e-30, 1e4, "a variance", AllowsZero: true);
    private static readonly Bounds StableIndex = new(0.05, 0.95);

    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(CreditMessage model, Field at, ModelScope scope)
    {
        double? lossUnit = model.HasLossUnit
            ? at["lossUnit"].Checked(model.LossUnit, Bounds.Positive)
            : null;
        LossRounding rounding = ResolveRounding(model, at["rounding"]);
        Causes causes = ResolveCauses(model, at, scope);
        CheckOptions(model, at);
        string[] factors = [.. model.Factors.Select(factor => factor.Name)];
        LossLaws? shared = LossLaws.Resolve(
            model.Severity,
            model.SeverityByFactor,
            factors,
            at,
            scope
        );
        if (ObligorResolver.Read(model, factors, at, scope) is not { } obligors)
        {
            return null;
        }

        CreditBook book = obligors.Book(
            [.. causes.Factors.Select(factor => factor.Variance)],
            scope
        );
        bool isExtended =
            model.ByFactor
            || model.Groups.Count > 0
            || model.Defaults == Defaults.Bernoulli
            || shared is not null
            || obligors.Laws.Count > 0;
        CreditEventResolver? events = isExtended
            ? new CreditEventResolver(factors, lossUnit, rounding)
            : null;
        double[] losses =
            events is null || at.Source.HasFaults
                ? book.Losses
                : events.AddObligors(book, i => obligors.Laws.GetValueOrDefault(i) ?? shared);
        events?.AddGroups(model, obligors.Names, at["groups"], scope);
        if (at.Source.HasFaults)
        {
            return null;
        }

        WarnOfIdleKeys(model, book, obligors, at);
        var exposures = new CreditExposures(losses, book.Intensities);
        if (events is null)
        {
            var plain = new CreditEngine(book, lossUnit, rounding, causes, scope.Workers)
            {
                Recurses = scope.Recurses,
            };
            return WithPoissonDefaults(
                new NamedModel(plain, obligors.Names, obligors.Groupings()),
                plain,
                book.Intensities
            );
        }

        double[] intensities = [.. book.Intensities, .. events.GroupIntensities];
        if (model.Defaults == Defaults.Bernoulli)
        {
            var bernoulli = new BernoulliCredit(causes, events.Events, events.UnitCount, lossUnit);
            CheckBernoulli(bernoulli, intensities, model, obligors, at["defaults"]);
            return Extended(model, obligors, events, bernoulli) with
            {
                Exposures = exposures,
                Facts = PoissonBound(intensities),
            };
        }

        var extended = new CreditEngine(causes, events.Events, events.UnitCount, lossUnit)
        {
            Recurses = scope.Recurses,
        };
        return WithPoissonDefaults(
            Extended(model, obligors, events, extended),
            extended,
            intensities
        );

        NamedModel WithPoissonDefaults(
            NamedModel named,
            CreditEngine engine,
            double[] expectedDefaults
        ) =>
            named with
            {
                Exposures = exposures,
                UnitLaws = new CreditUnitLaws(engine, named.Units?.GroupOfUnit),
                GridField = model.HasLossUnit ? at["lossUnit"].Path : null,
                HasFactsOnGrid = model.InterpolatedPercentiles,
                Facts = PoissonBound(expectedDefaults)
                    .Concat(
                        Percentiles(engine, model.InterpolatedPercentiles ? scope.Job.Levels : [])
                    )
                    .ToDictionary(),
            };
    }

    private static Causes ResolveCauses(CreditMessage model, Field at, ModelScope scope)
    {
        UniqueNames.Of(model.Factors.Select(factor => factor.Name), at["factors"]);
        double covariance = at["factorCovariance"].Checked(model.FactorCovariance, FactorVariance);
        if (covariance > 0 && model.Factors.Count == 0)
        {
            at["factorCovariance"].Report("needs factors. Give some, or leave it out.");
        }

        if (covariance > 0 && model.Factors is [{ HasStableIndex: false }])
        {
            at.Source.Warn(
                WarningCode.NoEffect,
                $"{at["factorCovariance"].Path} needs two factors to be a covariance. "
                    + "With one it only changes the shape of that factor's law."
            );
        }

        var laws = new List<FactorLaw>();
        foreach ((int k, Contracts.V1.CreditFactor factor) in model.Factors.Index())
        {
            Field field = at["factors"][k];
            double variance = field["variance"]
                .Required(factor.HasVariance, factor.Variance, FactorVariance);
            if (covariance > 0 && variance <= covariance)
            {
                field["variance"].Report($"{variance} must exceed factorCovariance, {covariance}.");
            }

            double? stableIndex = factor.HasStableIndex
                ? field["stableIndex"].Checked(factor.StableIndex, StableIndex)
                : null;
            laws.Add(new FactorLaw(scope.Variance(factor.Name, variance), stableIndex));
        }

        return Causes.WithCovariance(laws, covariance);
    }

    private static void WarnOfIdleKeys(
        CreditMessage model,
        CreditBook book,
        ObligorColumns obligors,
        Field at
    )
    {
        foreach ((int k, string name) in model.Factors.Select(factor => factor.Name).Index())
        {
            if (
                book.Factors[k].Obligors.Length == 0
                && !model.Groups.Any(group => group.Weights.ContainsKey(name))
            )
            {
                at.Source.Warn(
                    WarningCode.NoEffect,
                    "No obligor has a weight on the factor "
                        + $"{Fault.Quote(name)}, so it has no effect."
                );
            }
        }

        if (
            (model.Severity is not null || model.SeverityByFactor.Count > 0)
            && obligors.Laws.Count == obligors.Count
        )
        {
            Field shared = at[model.Severity is null ? "severityByFactor" : "severity"];
            at.Source.Warn(
                WarningCode.NoEffect,
                $"{shared.Path} has no effect: every obligor has a random loss of its own."
            );
        }
    }

    private static void CheckOptions(CreditMessage model, Field at)
    {
        model.Defaults = at["defaults"].Choice(model.Defaults, Defaults.Poisson);
        if (
            model.InterpolatedPercentiles
            && (!model.HasLossUnit || model.Defaults == Defaults.Bernoulli)
        )
        {
            at["interpolatedPercentiles"]
                .Report(
                    "needs a lossUnit and Poisson defaults, since it interpolates "
                        + "the exact law between loss units."
                );
        }

        foreach (
            (int i, string column) in model
                .GroupBy.Index()
                .Where(entry => model.GroupBy.IndexOf(entry.Item) < entry.Index)
        )
        {
            at["groupBy"][i].Report($"{Fault.Quote(column)} is repeated. Give each column once.");
        }
    }

    private static NamedModel Extended(
        CreditMessage message,
        ObligorColumns obligors,
        CreditEventResolver events,
        ILossModel model
    )
    {
        // A column of the job keeps its name, and the model's own grouping gives way.
        NamedPartition[] own =
        [
            events.ByFactor(),
            .. message.Groups.Count > 0 ? (NamedPartition[])[events.ByGroup(message)] : [],
        ];
        NamedPartition[] groupings =
        [
            .. obligors.Groupings().Select(events.Refined),
            .. own.Select(grouping =>
                message.GroupBy.Contains(grouping.Column)
                    ? grouping with
                    {
                        Column = $"risk {grouping.Column}",
                    }
                    : grouping
            ),
        ];
        return new NamedModel(model, obligors.Names, groupings)
        {
            Units = events.ByObligor(obligors.Count),
        };
    }

    private static void CheckBernoulli(
        BernoulliCredit model,
        double[] intensities,
        CreditMessage message,
        ObligorColumns obligors,
        Field at
    )
    {
        string Name(int source) =>
            Fault.Quote(
                source < obligors.Count
                    ? obligors.Names[source]
                    : message.Groups[source - obligors.Count].Name
            );
        if (Array.FindIndex(intensities, intensity => intensity > 1) is >= 0 and var above)
        {
            at.Report(
                $"bernoulli needs probabilities, but {Name(above)} expects "
                    + $"{intensities[above]:G6} defaults within the horizon."
            );
        }
        else if (model.UnreachableSource is { } source)
        {
            at.Report(
                $"bernoulli cannot give {Name(source)} so high a probability under "
                    + "such volatile factors. Lower its weights."
            );
        }
    }

    // It takes the expected numbers of defaults for probabilities.
    private static Dictionary<string, Answer> PoissonBound(double[] intensities) =>
        Array.TrueForAll(intensities, intensity => intensity <= 1)
            ? new() { ["barbourHallBound"] = _ => BarbourHall.Bound(intensities) }
            : [];

    private static Dictionary<string, Answer> Percentiles(
        CreditEngine engine,
        IEnumerable<double> levels
    ) =>
        levels.ToDictionary(
            level => $"interpolatedPercentile@{level}",
            Answer (level) => context => engine.InterpolatedPercentile(level, context.Workers)
        );

    private static LossRounding ResolveRounding(CreditMessage model, Field at)
    {
        model.Rounding = at.Choice(model.Rounding, Rounding.Stochastic);
        if (model.Rounding != Rounding.Stochastic && !model.HasLossUnit)
        {
            at.Source.Warn(
                WarningCode.NoEffect,
                "The rounding has no effect without a lossUnit: the figures "
                    + "are those of the losses as given."
            );
        }

        return model.Rounding switch
        {
            Rounding.Up => LossRounding.Up,
            Rounding.Nearest => LossRounding.Nearest,
            _ => LossRounding.Stochastic,
        };
    }
}
