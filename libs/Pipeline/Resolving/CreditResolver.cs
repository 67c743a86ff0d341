using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Models;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using CreditMessage = ShockPlatform.Contracts.V1.CreditRiskPlusModel;
using CreditModel = ShockPlatform.Engine.Models.CreditRiskPlus.CreditRiskPlusModel;

namespace ShockPlatform.Pipeline.Resolving;

internal static class CreditResolver
{
    private static readonly Bounds FactorVariance = new(1e-30, 1e4, "a variance", AllowsZero: true);
    private static readonly Bounds StableIndex = new(0.05, 0.95);

    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(CreditMessage model, Field at, ModelContext context)
    {
        double? lossUnit = model.HasLossUnit ? at["lossUnit"].Checked(model.LossUnit, Bounds.Positive) : null;
        LossRounding rounding = ResolveRounding(model, at["rounding"]);
        Causes causes = ResolveCauses(model, at, context.Stress);
        CheckOptions(model, at);
        string[] factors = [.. model.Factors.Select(factor => factor.Name)];
        LossLaws? shared = LossLaws.Resolve(model.Severity, model.SeverityByFactor, factors, at, context);
        if (ReadObligors(model, factors, at, context) is not { } obligors)
        {
            return null;
        }

        CreditBook book = obligors.Book([.. causes.Factors.Select(factor => factor.Variance)], context.Stress);
        bool isExtended = model.ByFactor || model.Groups.Count > 0 || model.Defaults == Defaults.Bernoulli || shared is not null || obligors.Laws.Count > 0;
        CreditEventResolver? events = isExtended ? new CreditEventResolver(factors, lossUnit, rounding) : null;
        double[] losses = events is not null && at.Source.Faults.Count == 0 ? events.AddObligors(book, i => obligors.Laws.GetValueOrDefault(i) ?? shared) : book.Losses;
        events?.AddGroups(model, obligors.Names, at["groups"], context);
        if (at.Source.Faults.Count > 0)
        {
            return null;
        }

        foreach (string name in factors.Where((name, k) => book.Factors[k].Obligors.Length == 0 && !model.Groups.Any(group => group.Weights.ContainsKey(name))))
        {
            at.Source.Warnings.Add($"No obligor has a weight on the factor {Fault.Quote(name)}, so it has no effect.");
        }

        if (shared is not null && obligors.Laws.Count == obligors.Count)
        {
            at.Source.Warnings.Add($"{at[model.Severity is null ? "severityByFactor" : "severity"].Path} has no effect: every obligor has a random loss of its own.");
        }

        context.CreditExposures = new CreditExposures(losses, context.Horizon == 1 ? book.Intensities : [.. book.Intensities.Select(intensity => intensity / context.Horizon)]);
        double[] intensities = events is null ? book.Intensities : [.. book.Intensities, .. events.GroupIntensities];
        bool recurses = context.Job.Analytic.Algorithm == Algorithm.Recursion;
        NamedModel named = events is null
            ? new NamedModel(new CreditModel(book, lossUnit, rounding, causes, context.Workers) { Recurses = recurses }, obligors.Names, obligors.Groupings())
            : Extended(model, obligors, events, model.Defaults == Defaults.Bernoulli
                ? Bernoulli(new BernoulliCredit(causes, events.Events, events.UnitCount, lossUnit), intensities, model, obligors, at["defaults"])
                : new CreditModel(causes, events.Events, events.UnitCount, lossUnit) { Recurses = recurses });
        return named with { GridField = lossUnit is null || named.WhyNotAnalytic is not null ? null : at["lossUnit"].Path, Facts = Facts(model, named, intensities, context) };
    }

    /// <summary>-1 after a fault.</summary>
    public static int FactorIndex(string name, string[] factors, Field at)
    {
        int k = Array.IndexOf(factors, name);
        if (k < 0)
        {
            at.Report($"is not one of the factors. {Spelling.Advice(name, factors)}");
        }

        return k;
    }

    /// <summary>Checks weights by factor name, and gives them by factor index.</summary>
    public static double[] Weights(IDictionary<string, double> weights, string[] factors, Field at)
    {
        var byFactor = new double[factors.Length];
        foreach ((string name, double weight) in weights)
        {
            if (FactorIndex(name, factors, at[name]) is >= 0 and var k)
            {
                byFactor[k] = at[name].Checked(weight, Bounds.Share);
            }
        }

        if (WeightSumComplaint(byFactor.Sum()) is { } complaint)
        {
            at.Report(complaint);
        }

        return byFactor;
    }

    public static string? WeightSumComplaint(double sum)
        => sum > 1 + SeverityResolver.SumTolerance ? $"add up to {sum:G12}. An obligor's weights must add up to at most 1; the rest is idiosyncratic." : null;

    private static Causes ResolveCauses(CreditMessage model, Field at, Stress stress)
    {
        UniqueNames.Of(model.Factors.Select(factor => factor.Name), at["factors"]);
        double covariance = at["factorCovariance"].Checked(model.FactorCovariance, FactorVariance);
        if (covariance > 0 && model.Factors.Count == 0)
        {
            at["factorCovariance"].Report("needs factors. Give some, or leave it out.");
        }

        if (covariance > 0 && model.Factors is [{ HasStableIndex: false }])
        {
            at.Source.Warnings.Add($"{at["factorCovariance"].Path} needs two factors to be a covariance. With one it only changes the shape of that factor's law.");
        }

        var laws = new List<FactorLaw>();
        foreach ((int k, Contracts.V1.CreditFactor factor) in model.Factors.Index())
        {
            Field field = at["factors"][k];
            double variance = field["variance"].Required(factor.HasVariance, factor.Variance, FactorVariance);
            if (covariance > 0 && variance <= covariance)
            {
                field["variance"].Report($"{variance} must exceed factorCovariance, {covariance}.");
            }

            double own = Math.Max((variance * stress.VarianceScale(factor.Name)) - covariance, 0);
            laws.Add(new FactorLaw(own, factor.HasStableIndex ? field["stableIndex"].Checked(factor.StableIndex, StableIndex) : null));
        }

        // A stress that takes a variance below the covariance takes that down with it.
        double least = model.Factors.Select(factor => factor.Variance * stress.VarianceScale(factor.Name)).DefaultIfEmpty().Min();
        return least >= covariance
            ? new Causes(laws, covariance)
            : new Causes([.. laws.Zip(model.Factors, (law, factor) => law with { Variance = (factor.Variance * stress.VarianceScale(factor.Name)) - least })], least);
    }

    private static void CheckOptions(CreditMessage model, Field at)
    {
        model.Defaults = JobResolver.Known(model.Defaults, at["defaults"]) == Defaults.Unspecified ? Defaults.Poisson : model.Defaults;
        if (model.InterpolatedPercentiles && (!model.HasLossUnit || model.Defaults == Defaults.Bernoulli))
        {
            at["interpolatedPercentiles"].Report("needs a lossUnit and Poisson defaults, since it interpolates the exact law between loss units.");
        }

        foreach ((int i, string column) in model.GroupBy.Index().Where(entry => model.GroupBy.IndexOf(entry.Item) < entry.Index))
        {
            at["groupBy"][i].Report($"{Fault.Quote(column)} is repeated. Give each column once.");
        }
    }

    private static NamedModel Extended(CreditMessage message, ObligorColumns obligors, CreditEventResolver events, ILossModel model)
    {
        // A column of the job keeps its name, and the model's own grouping gives way.
        NamedPartition[] own = [events.ByFactor(), .. message.Groups.Count > 0 ? (NamedPartition[])[events.ByGroup(message)] : []];
        NamedPartition[] groupings =
        [
            .. obligors.Groupings().Select(events.Refined),
            .. own.Select(grouping => message.GroupBy.Contains(grouping.Column) ? grouping with { Column = $"risk {grouping.Column}" } : grouping),
        ];
        return new NamedModel(model, obligors.Names, groupings)
        {
            Units = events.ByObligor(obligors.Count),
            WhyNotAnalytic = model is BernoulliCredit ? "With Bernoulli defaults its generating function has no closed form." : null,
        };
    }

    private static BernoulliCredit Bernoulli(BernoulliCredit model, double[] intensities, CreditMessage message, ObligorColumns obligors, Field at)
    {
        string Name(int source) => Fault.Quote(source < obligors.Count ? obligors.Names[source] : message.Groups[source - obligors.Count].Name);
        if (Array.FindIndex(intensities, intensity => intensity > 1) is >= 0 and var above)
        {
            at.Report($"bernoulli needs probabilities, but {Name(above)} expects {intensities[above]:G6} defaults within the horizon.");
        }
        else if (model.UnreachableSource is { } source)
        {
            at.Report($"bernoulli cannot give {Name(source)} so high a probability under such volatile factors. Lower its weights.");
        }

        return model;
    }

    private static Dictionary<string, Answer> Facts(CreditMessage model, NamedModel named, double[] intensities, ModelContext context)
    {
        var facts = new Dictionary<string, Answer>();
        if (Array.TrueForAll(intensities, intensity => intensity <= 1))
        {
            facts["barbourHallBound"] = _ => BarbourHallBound(intensities);
        }

        foreach (double level in context.Job.Levels.Where(_ => model.InterpolatedPercentiles))
        {
            facts[$"interpolatedPercentile@{level}"] = answer => ((CreditModel)named.Model).InterpolatedPercentile(level, answer.Workers);
        }

        return facts;
    }

    // On the total variation between the numbers of Bernoulli and of Poisson defaults, with the factors at their means.
    private static Estimate BarbourHallBound(double[] probabilities)
    {
        CompensatedSum squares = default;
        foreach (double probability in probabilities)
        {
            squares.Add(probability * probability);
        }

        double mean = CompensatedSum.Of(probabilities);
        return Estimate.FromFormula(mean > 0 ? -Special.ExpMinusOne(-mean) / mean * squares.Value : 0);
    }

    private static LossRounding ResolveRounding(CreditMessage model, Field at)
    {
        model.Rounding = JobResolver.Known(model.Rounding, at) == Rounding.Unspecified ? Rounding.Stochastic : model.Rounding;
        if (model.Rounding != Rounding.Stochastic && !model.HasLossUnit)
        {
            at.Source.Warnings.Add("The rounding has no effect without a lossUnit: the figures are those of the losses as given.");
        }

        return model.Rounding switch
        {
            Rounding.Up => LossRounding.Up,
            Rounding.Nearest => LossRounding.Nearest,
            _ => LossRounding.Stochastic,
        };
    }

    private static ObligorColumns? ReadObligors(CreditMessage model, string[] factors, Field at, ModelContext context)
    {
        if ((model.Portfolio is null) == (model.Units.Count == 0))
        {
            at[model.Portfolio is null ? "units" : "portfolio"].Report("the obligors must come from one place. Give either units or a portfolio table.");
            return null;
        }

        if (model.Portfolio is not null)
        {
            return context.Read(model.Portfolio, at["portfolio"], table => PortfolioTable.Read(table, model, factors, at, context));
        }

        if (model.DefaultWeights.Count > 0)
        {
            at["defaultWeights"].Report("only applies to a portfolio table. Give each inline unit its own weights.");
        }

        return ReadInline(model, factors, at["units"], context);
    }

    private static ObligorColumns ReadInline(CreditMessage model, string[] factors, Field at, ModelContext context)
    {
        var obligors = new ObligorColumns(UniqueNames.Of(model.Units.Select(unit => unit.Name), at), factors.Length, model.GroupBy, model.Units.Count);
        foreach ((int i, Obligor unit) in model.Units.Index())
        {
            ReadLoss(unit, model, obligors, factors, at[i], context);
            foreach ((int k, double weight) in Weights(unit.Weights, factors, at[i]["weights"]).Index())
            {
                obligors.SetWeight(i, k, weight);
            }

            foreach (LabelColumn labels in obligors.Labels)
            {
                if (!unit.Labels.TryGetValue(labels.Column, out string? label))
                {
                    at[i]["labels"][labels.Column].Report($"is missing, and groupBy asks for it. Add labels: {{{labels.Column}: ...}} to this unit.");
                }

                labels.Add(label);
            }
        }

        return obligors;
    }

    private static void ReadLoss(Obligor unit, CreditMessage model, ObligorColumns obligors, string[] factors, Field at, ModelContext context)
    {
        LossLaws? laws = LossLaws.Resolve(unit.Severity, unit.SeverityByFactor, factors, at, context);
        bool needsExposure = (laws is null ? model.Severity : unit.Severity) is null && unit is not { HasRate: true, Rate: 0 };
        double exposure = unit.HasExposure || needsExposure ? at["exposure"].Required(unit.HasExposure, unit.Exposure, Bounds.Amount) : 1;
        unit.Lgd = at["lgd"].Checked(unit.HasLgd ? unit.Lgd : 1, Bounds.Share);
        if (unit.HasRate && unit.HasPd)
        {
            at["rate"].Report("cannot stand beside pd. Give one of them.");
        }

        double rate = unit.HasRate ? at["rate"].Checked(unit.Rate, Bounds.ExpectedCount) : at["pd"].Required(unit.HasPd, unit.Pd, Bounds.Probability);
        obligors.Add(exposure * unit.Lgd, rate * context.Horizon);
        if (laws is not null)
        {
            obligors.Laws[obligors.Count - 1] = laws;
        }

        if (unit.HasLgdDeviation && laws is not null)
        {
            at["lgdDeviation"].Report("cannot stand beside a severity. Give one of them.");
        }
        else if (obligors.SetLgdDeviation(unit.Lgd, at["lgdDeviation"].Checked(unit.LgdDeviation, Bounds.Share)) is { } complaint)
        {
            at["lgdDeviation"].Report(complaint);
        }
    }
}
