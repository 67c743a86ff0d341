using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using CreditMessage = ShockPlatform.Contracts.V1.CreditRiskPlusModel;

namespace ShockPlatform.Pipeline.Models.CreditRiskPlus;

/// <summary>Checks the keys of a CreditRisk+ model, and gathers its factors and obligors.</summary>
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

        var assembly = new CreditAssembly(model, obligors, causes, at, scope);
        return assembly.Build(shared, lossUnit, rounding);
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
