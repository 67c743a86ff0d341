using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Models;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Resolving;

/// <param name="Models">The unchanged one, then each scenario's.</param>
/// <param name="Budget">For each of them.</param>
internal sealed record ScenarioSet(IReadOnlyList<ILossModel> Models, TrialBudget Budget);

internal static class ScenarioResolver
{
    public const string Base = "base";

    private const int MostScenarios = 50;
    private const double MostScenariosTimesUnits = 2e7;

    private static readonly Bounds Multiplier = new(1e-6, 1e6, "a multiplier", AllowsZero: true);

    /// <summary>Null after a fault.</summary>
    public static ScenarioSet? Resolve(Job job, NamedModel named, ModelVariants variants, Field root, CancellationToken cancellation)
    {
        Field at = root["scenarios"];
        double most = Math.Min(MostScenarios, Math.Floor(MostScenariosTimesUnits / named.Model.UnitMeans.Length));
        if (job.Scenarios.Count > most || job.Simulation.HasTargetError)
        {
            at.Report(job.Simulation.HasTargetError
                ? "need the same trials in each scenario. Give simulation.trials in place of a target error."
                : $"has {job.Scenarios.Count} entries, past the limit of {most} for a model of this size.");
            return null;
        }

        UniqueNames.Of(job.Scenarios.Select(scenario => scenario.Name), at);
        ILossModel[] models = [named.Model, .. job.Scenarios.Select((scenario, i) => Build(job, scenario, named, variants, at[i], cancellation) ?? named.Model)];
        return new ScenarioSet(models, SimulationResolver.Budget(job, models.Max(model => model.DrawsPerTrial), root["simulation"]));
    }

    private static ILossModel? Build(Job job, Scenario scenario, NamedModel named, ModelVariants variants, Field at, CancellationToken cancellation)
    {
        long faults = at.Source.Faults.Count;
        if (scenario.Name == Base || scenario.Changes.Count == 0)
        {
            at[scenario.Name == Base ? "name" : "changes"].Report(scenario.Name == Base ? "is kept for the unchanged model. Choose another." : "is missing. Give one, as in {scale: severity, by: 1.2}.");
        }

        Change[] changes = [.. scenario.Changes.Select((change, i) => new Change(job, change, named, at["changes"][i]))];
        var stress = new Stress
        {
            LossScale = unit => Product(change => change.OfUnit(unit), ScaledQuantity.Severity),
            FrequencyScale = unit => Product(change => change.OfUnit(unit), ScaledQuantity.Pd) * Product(change => change.OfUnit(unit), ScaledQuantity.Frequency),
            RateScale = name => Product(change => change.OfName(name), ScaledQuantity.ShockRate),
            VarianceScale = name => Product(change => change.OfName(name), ScaledQuantity.FactorVariance),
        };
        try
        {
            ILossModel? model = at.Source.Faults.Count == faults ? variants.With(stress, cancellation) : null;
            Array.ForEach(model is null ? [] : changes, change => change.CheckUsed());
            return model;
        }
        catch (BadInputException bad)
        {
            at.Report($"leaves no valid model. {bad.Faults[0].Field}: {bad.Faults[0].Message}");
            return null;
        }

        double Product(Func<Change, double> multiplier, ScaledQuantity quantity)
            => changes.Where(change => change.Quantity == quantity).Aggregate(1.0, (product, change) => product * multiplier(change));
    }

    /// <summary>One change. It notes what the model asked of it, so that one with no effect is refused.</summary>
    private sealed class Change
    {
        private readonly ScenarioChange change;
        private readonly Field at;
        private readonly double multiplier;
        private readonly bool[] chosen = [];
        private readonly SortedSet<string> namesAsked = new(StringComparer.Ordinal);
        private bool isUsed;

        public Change(Job job, ScenarioChange change, NamedModel named, Field at)
        {
            this.change = change;
            this.at = at;
            multiplier = at["by"].Required(change.HasBy, change.By, Multiplier);
            if (JobResolver.Known(change.Scale, at["scale"]) == ScaledQuantity.Unspecified || (change.Scale == ScaledQuantity.Pd && job.Model.CreditRiskPlus is null))
            {
                at["scale"].Report("should be frequency, severity, shockRate, factorVariance or, for CreditRisk+, pd.");
            }
            else if (change.Scale is not (ScaledQuantity.ShockRate or ScaledQuantity.FactorVariance))
            {
                chosen = Choose(named);
            }
            else if (change.Where.Count > 0)
            {
                at["where"].Report("chooses units. Choose shocks and factors by their names.");
            }
        }

        public ScaledQuantity Quantity => change.Scale;

        public double OfUnit(int unit) => Of(chosen[unit]);

        public double OfName(string name)
        {
            namesAsked.Add(name);
            return Of(change.Names.Count == 0 || change.Names.Contains(name));
        }

        public void CheckUsed()
        {
            string[] unknown = chosen.Length > 0 ? [] : [.. change.Names.Except(namesAsked)];
            if (unknown.Length > 0 || !isUsed)
            {
                at.Report(unknown.Length > 0
                    ? $"the model has no {Fault.Quote(unknown[0])} to scale. {Spelling.Advice(unknown[0], namesAsked)}"
                    : "changes nothing: the model has no such quantity, or no unit is chosen.");
            }
        }

        private double Of(bool isChosen)
        {
            isUsed |= isChosen;
            return isChosen ? multiplier : 1;
        }

        private bool[] Choose(NamedModel named)
        {
            HashSet<string> wanted = [.. change.Names];
            bool[] units = [.. Enumerable.Range(0, named.UnitNames.Count).Select(unit => change.Names.Count == 0 || wanted.Remove(named.UnitNames[unit]))];
            foreach (string name in wanted)
            {
                at["names"].Report($"{Fault.Quote(name)} is not a unit. {Spelling.Advice(name, [.. Enumerable.Range(0, Math.Min(units.Length, 1000)).Select(unit => named.UnitNames[unit])])}");
            }

            foreach ((string column, string value) in change.Where)
            {
                int[]? groups = ModelVariants.GroupsOfUnits(named, column, at["where"][column], out NamedPartition? grouping);
                string[] values = groups is null ? [value] : [.. Enumerable.Range(0, grouping!.Names.Count).Select(group => grouping.Names[group])];
                int match = Array.IndexOf(values, value);
                if (match < 0)
                {
                    at["where"][column].Report($"no unit has {Fault.Quote(value)}. {Spelling.Advice(value, values)}");
                }

                units = [.. units.Select((isChosen, unit) => isChosen && groups?[unit] == match)];
            }

            return units;
        }
    }
}
