using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Pipeline.Faults;
using CreditMessage = ShockPlatform.Contracts.V1.CreditRiskPlusModel;
using CreditModel = ShockPlatform.Engine.Models.CreditRiskPlus.CreditRiskPlusModel;

namespace ShockPlatform.Pipeline.Resolving;

internal static class CreditResolver
{
    private static readonly Bounds FactorVariance = new(1e-30, 1e4, "a variance", AllowsZero: true);

    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(CreditMessage model, Field at, ModelContext context)
    {
        at["groups"].RefuseUnavailable(model.Groups.Count > 0);
        at["factorCovariance"].RefuseUnavailable(model.HasFactorCovariance);
        double? lossUnit = model.HasLossUnit ? at["lossUnit"].Checked(model.LossUnit, Bounds.Positive) : null;
        LossRounding rounding = ResolveRounding(model, at["rounding"]);
        UniqueNames.Of(model.Factors.Select(factor => factor.Name), at["factors"]);
        double[] variances = [.. model.Factors.Select((factor, k) => at["factors"][k]["variance"].Required(factor.HasVariance, factor.Variance, FactorVariance))];
        foreach ((int i, string column) in model.GroupBy.Index().Where(entry => model.GroupBy.IndexOf(entry.Item) < entry.Index))
        {
            at["groupBy"][i].Report($"{Fault.Quote(column)} is repeated. Give each column once.");
        }

        if (ReadObligors(model, at, context) is not { } obligors || at.Source.Faults.Count > 0)
        {
            return null;
        }

        CreditBook book = obligors.Book([.. variances.Select((variance, k) => variance * context.Stress.VarianceScale(model.Factors[k].Name))], context.Stress);
        foreach ((int k, _) in book.Factors.Index().Where(factor => factor.Item.Obligors.Length == 0))
        {
            at.Source.Warnings.Add($"No obligor has a weight on the factor {Fault.Quote(model.Factors[k].Name)}, so it has no effect.");
        }

        return new NamedModel(new CreditModel(book, lossUnit, rounding), obligors.Names, obligors.Groupings(), lossUnit is null ? null : at["lossUnit"].Path);
    }

    /// <summary>Checks weights by factor name, and gives them by factor index.</summary>
    public static double[] Weights(IDictionary<string, double> weights, string[] factors, Field at)
    {
        var byFactor = new double[factors.Length];
        foreach ((string name, double weight) in weights)
        {
            int k = Array.IndexOf(factors, name);
            if (k < 0)
            {
                at[name].Report($"is not one of the factors. {Spelling.Advice(name, factors)}");
            }
            else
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

    private static ObligorColumns? ReadObligors(CreditMessage model, Field at, ModelContext context)
    {
        if ((model.Portfolio is null) == (model.Units.Count == 0))
        {
            at[model.Portfolio is null ? "units" : "portfolio"].Report("the obligors must come from one place. Give either units or a portfolio table.");
            return null;
        }

        string[] factors = [.. model.Factors.Select(factor => factor.Name)];
        if (model.Portfolio is not null)
        {
            return context.Read(model.Portfolio, at["portfolio"], table => PortfolioTable.Read(table, model, factors, at, context));
        }

        if (model.DefaultWeights.Count > 0)
        {
            at["defaultWeights"].Report("only applies to a portfolio table. Give each inline unit its own weights.");
        }

        return ReadInline(model, factors, at["units"], context.Horizon);
    }

    private static ObligorColumns ReadInline(CreditMessage model, string[] factors, Field at, double horizon)
    {
        var obligors = new ObligorColumns(UniqueNames.Of(model.Units.Select(unit => unit.Name), at), factors.Length, model.GroupBy, model.Units.Count);
        foreach ((int i, Obligor unit) in model.Units.Index())
        {
            double exposure = at[i]["exposure"].Required(unit.HasExposure, unit.Exposure, Bounds.Amount);
            unit.Lgd = at[i]["lgd"].Checked(unit.HasLgd ? unit.Lgd : 1, Bounds.Share);
            obligors.Add(exposure * unit.Lgd, at[i]["pd"].Required(unit.HasPd, unit.Pd, Bounds.Probability) * horizon);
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
}
