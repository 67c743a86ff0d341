using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Engine.Models.Reinsured;
using ShockPlatform.Engine.Reinsurance;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Queries;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using Kind = ShockPlatform.Contracts.V1.Query.KindOneofCase;

namespace ShockPlatform.Pipeline.Treaties;

/// <summary>Puts a model under its treaties. The total and the units are then net.</summary>
internal static class ProgrammeResolver
{
    private const int MostTreaties = 200;

    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(Model model, NamedModel? gross, ModelScope scope)
    {
        if (model.Reinsurance.Count == 0)
        {
            return gross;
        }

        Field at = scope.At["reinsurance"];
        if (model.Reinsurance.Count > MostTreaties)
        {
            return at.Refuse<NamedModel>(
                $"has {model.Reinsurance.Count:N0} entries, past the limit of {MostTreaties}."
            );
        }

        // A subject may name some members of a pool and not others.
        gross =
            model.Reinsurance.Any(treaty => treaty.Subject.Count > 0)
            && gross?.Unpooled is { } apart
                ? Apart(gross, apart.Value)
                : gross;
        FaultMark since = at.Mark();
        UniqueNames.Of(model.Reinsurance.Select(treaty => treaty.Name), at);
        PlacedTreaty[] treaties =
        [
            .. model
                .Reinsurance.Select((treaty, t) => TreatyResolver.Resolve(treaty, gross, at[t]))
                .OfType<PlacedTreaty>(),
        ];
        if (gross is null || since.HasFaults)
        {
            return null;
        }

        string[] names = [.. model.Reinsurance.Select(treaty => treaty.Name)];
        CheckOverlaps(treaties, names, at);
        WarnOfHorizon(treaties, at, scope);
        if (since.HasFaults)
        {
            return null;
        }

        return WithCurves(
            Net(gross, new ReinsuredModel(gross.Model, treaties, scope.Workers), names, scope),
            model,
            scope
        );
    }

    private static NamedModel Apart(NamedModel pooled, NamedModel apart) =>
        pooled with
        {
            Model = apart.Model,
            Units = apart.Units,
            Groupings = apart.Groupings,
        };

    // The gross model's formulas and facts do not hold for the net losses, but for those that ask
    // when units are hit, or about a company's parts.
    private static NamedModel Net(
        NamedModel gross,
        ReinsuredModel net,
        string[] names,
        ModelScope scope
    ) =>
        gross with
        {
            Model = net,
            GridField = null,
            HasFactsOnGrid = false,
            UnitLaws = null,
            Unpooled = null,
            Queries = (query, at) =>
                HoldsNet(query.KindCase) ? gross.Queries?.Invoke(query, at) : null,
            Facts = new Dictionary<string, Answer>(),
            Treaties =
            [
                .. names.Select(
                    (name, t) =>
                        new NamedTreaty(name, net.RecoveriesOf(t), net.Treaties[t].YearlyMaximum)
                ),
            ],
            Programme = net,
            Additions =
            [
                new Addition("reinsurance", new ReinsuranceFigures(net, names, scope.Job).Write),
                .. gross.Additions,
            ],
        };

    private static NamedModel WithCurves(NamedModel net, Model model, ModelScope scope)
    {
        double[] periods =
        [
            .. (model.CommonShock?.ReturnPeriods ?? model.YearLosses?.ReturnPeriods ?? []).Order(),
        ];
        return periods.Length == 0
            ? net
            : ExceedanceFacts.AddTo(net, periods, new OccurrenceQueries(OverOneYear));

        ILossModel OverOneYear() =>
            scope.Horizon != 1 && net.Programme is { Gross: ShockModel shocks } programme
                ? new ReinsuredModel(
                    ShockModel.Of(shocks.Book with { Horizon = 1 }),
                    programme.Treaties,
                    scope.Workers
                )
                : net.Model;
    }

    private static bool HoldsNet(Kind query) =>
        query
            is Kind.FatalRate
                or Kind.JointSurvival
                or Kind.KthLoss
                or Kind.WindowCorrelation
                or Kind.DefaultTime
                or Kind.DefaultTimeCorrelation
                or Kind.SimultaneousDefault
                or Kind.SingularPart
                or Kind.SquareRootCapital
                or Kind.WorstValueAtRisk;

    private static void CheckOverlaps(PlacedTreaty[] treaties, string[] names, Field at)
    {
        foreach (int[] set in StageOverlap.Sets(treaties))
        {
            PlacedTreaty[] together = Array.ConvertAll(set, t => treaties[t]);
            string listed = Spelling.List(Array.ConvertAll(set, t => names[t]));
            double share = StageOverlap.GreatestShare(together);
            if (share > 1 + Special.Dust)
            {
                at[set[^1]]
                    .Report(
                        $"the treaties {listed} overlap, and could together recover more than the "
                            + $"loss: up to {100 * share:G4}% of it. "
                            + "Let their layers lie above each other, lower their shares, or put "
                            + "one in a later stage."
                    );
                return;
            }

            if (StageOverlap.CoverTwice(together))
            {
                at.Source.Warn(
                    WarningCode.Assumed,
                    $"The treaties {listed} overlap: some slice of a loss is recovered more than "
                        + "once. If one inures to another's benefit, put it in an earlier stage."
                );
            }
        }
    }

    private static void WarnOfHorizon(PlacedTreaty[] treaties, Field at, ModelScope scope)
    {
        if (scope.Horizon != 1 && treaties.Any(treaty => !treaty.IsEventByEvent))
        {
            at.Source.Warn(
                WarningCode.Assumed,
                "The treaties' yearly terms apply once to the whole horizon of "
                    + $"{scope.Horizon} years."
            );
        }
    }
}
