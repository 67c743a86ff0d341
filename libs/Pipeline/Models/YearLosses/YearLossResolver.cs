using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.YearLosses;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Queries;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.YearLosses;

internal static class YearLossResolver
{
    private static readonly Bounds FirstYear = new(0, 1e9, "a year's number");

    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(YearLossModel model, Field at, ModelScope scope)
    {
        FaultMark since = at.Mark();
        double[] returnPeriods = ExceedanceFacts.Check(model.ReturnPeriods, at["returnPeriods"]);
        CheckYears(model, at, scope);
        if (
            since.HasFaults
            || Read(model, at, scope) is not { } years
            || double.IsNaN(scope.Horizon)
        )
        {
            return null;
        }

        int[] units = [.. Enumerable.Range(0, years.UnitNames.Count)];
        if (units.Any(unit => scope.OwnRate(unit, 1) != 1))
        {
            return at.Refuse<NamedModel>(
                "lists its events, so a stress cannot make them more or less frequent. Stress "
                    + "the losses instead."
            );
        }

        if (
            years.EventDoubt is { } doubt
            && (returnPeriods.Length > 0 || AsksAboutEvents(scope.Job))
        )
        {
            at.Source.Warn(WarningCode.Assumed, doubt);
        }

        double[] scales = Array.ConvertAll(units, unit => scope.Loss(unit, 1));
        var engine = new ListedLossModel(years.Table, scales, (int)scope.Horizon);
        var occurrences = new OccurrenceQueries(() =>
            scope.Horizon == 1 ? engine : new ListedLossModel(years.Table, scales, horizon: 1)
        );
        return ExceedanceFacts.AddTo(
            new NamedModel(engine, years.UnitNames, []),
            returnPeriods,
            occurrences
        );
    }

    private static void CheckYears(YearLossModel model, Field at, ModelScope scope)
    {
        model.FirstYear = model.HasFirstYear ? model.FirstYear : 1;
        at["firstYear"].Checked(model.FirstYear, FirstYear);
        if (model.HasYears)
        {
            at["years"].Checked(model.Years, YearCount.Years);
        }

        if (double.IsFinite(scope.Horizon) && !double.IsInteger(scope.Horizon))
        {
            at.Source.Root["horizon"]
                .Report(
                    $"{scope.Horizon} is not allowed with a table of years. Give a whole number "
                        + "of years."
                );
        }
    }

    private static NamedYears? Read(YearLossModel model, Field at, ModelScope scope) =>
        model.Rows.Count > 0
            ? WrittenYears.Read(model, at)
            : scope.Tables.Read(model.Losses ??= new Table(), at["losses"], table =>
                YearTableReader.Read(table, model, at, scope.Workers)
            );

    private static bool AsksAboutEvents(Job job) =>
        HasEventTreaties(job.Model)
        || job.Queries.Values.Any(query => query.OccurrenceLoss is not null);

    private static bool HasEventTreaties(Model? model) =>
        model is not null
        && (
            (
                model.YearLosses is not null
                && model.Reinsurance.Any(treaty => treaty.Per != TreatyBasis.Year)
            )
            || model.Combined?.Parts.Any(part => HasEventTreaties(part.Model)) == true
        );
}
