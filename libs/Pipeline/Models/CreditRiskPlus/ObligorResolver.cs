using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using CreditMessage = ShockPlatform.Contracts.V1.CreditRiskPlusModel;

namespace ShockPlatform.Pipeline.Models.CreditRiskPlus;

/// <summary>Gathers a credit book's obligors, from a table or from the job.</summary>
internal static class ObligorResolver
{
    /// <summary>Null after a fault.</summary>
    public static ObligorColumns? Read(
        CreditMessage model,
        string[] factors,
        Field at,
        ModelScope scope
    )
    {
        if ((model.Portfolio is null) == (model.Units.Count == 0))
        {
            at[model.Portfolio is null ? "units" : "portfolio"]
                .Report(
                    "the obligors must come from one place. Give either units or a portfolio table."
                );
            return null;
        }

        if (model.Portfolio is not null)
        {
            return scope.Tables.Read(model.Portfolio, at["portfolio"], table =>
                PortfolioTable.Read(table, model, factors, at, scope)
            );
        }

        if (model.DefaultWeights.Count > 0)
        {
            at["defaultWeights"]
                .Report(
                    "only applies to a portfolio table. Give each inline unit its own weights."
                );
        }

        return ReadInline(model, factors, at["units"], scope);
    }

    private static ObligorColumns ReadInline(
        CreditMessage model,
        string[] factors,
        Field at,
        ModelScope scope
    )
    {
        var obligors = new ObligorColumns(
            UniqueNames.Of(model.Units.Select(unit => unit.Name), at),
            factors.Length,
            model.GroupBy,
            model.Units.Count
        );
        foreach ((int i, Obligor unit) in model.Units.Index())
        {
            ReadLoss(unit, model, obligors, factors, at[i], scope);
            foreach (
                (int k, double weight) in FactorWeights
                    .Of(unit.Weights, factors, at[i]["weights"])
                    .Index()
            )
            {
                obligors.SetWeight(i, k, weight);
            }

            foreach (LabelColumn labels in obligors.Labels)
            {
                if (!unit.Labels.TryGetValue(labels.Column, out string? label))
                {
                    at[i]
                        ["labels"][labels.Column]
                        .Report(
                            "is missing, and groupBy asks for it. "
                                + $"Add labels: {{{labels.Column}: ...}} to this unit."
                        );
                }

                labels.Add(label);
            }
        }

        return obligors;
    }

    private static void ReadLoss(
        Obligor unit,
        CreditMessage model,
        ObligorColumns obligors,
        string[] factors,
        Field at,
        ModelScope scope
    )
    {
        LossLaws? laws = LossLaws.Resolve(unit.Severity, unit.SeverityByFactor, factors, at, scope);
        bool needsExposure =
            (laws is null ? model.Severity : unit.Severity) is null
            && unit is not { HasRate: true, Rate: 0 };
        double exposure =
            unit.HasExposure || needsExposure
                ? at["exposure"].Required(unit.HasExposure, unit.Exposure, Bounds.Amount)
                : 1;
        unit.Lgd = at["lgd"].Checked(unit.HasLgd ? unit.Lgd : 1, Bounds.Share);
        if (unit.HasRate && unit.HasPd)
        {
            at["rate"].Report("cannot stand beside pd. Give one of them.");
        }

        double rate = unit.HasRate
            ? at["rate"].Checked(unit.Rate, Bounds.ExpectedCount)
            : at["pd"].Required(unit.HasPd, unit.Pd, Bounds.Probability);
        if (unit.HasRate)
        {
            obligors.AddSource(exposure * unit.Lgd, rate);
        }
        else
        {
            obligors.AddLoan(exposure, unit.Lgd, rate);
        }

        if (laws is not null)
        {
            obligors.Laws[obligors.Count - 1] = laws;
        }

        if (unit.HasLgdDeviation && laws is not null)
        {
            at["lgdDeviation"].Report("cannot stand beside a severity. Give one of them.");
        }
        else if (
            obligors.SetLgdDeviation(
                unit.Lgd,
                at["lgdDeviation"].Checked(unit.LgdDeviation, Bounds.Share)
            ) is
            { } complaint
        )
        {
            at["lgdDeviation"].Report(complaint);
        }
    }
}
