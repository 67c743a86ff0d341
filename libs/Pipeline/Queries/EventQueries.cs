using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Events;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Queries;

/// <summary>
/// Queries in which the times or the number of events matter, answered by simulating any model's
/// events.
/// </summary>
internal sealed class EventQueries(Job job, NamedModel named, Subjects subjects)
{
    private const long DefaultPaths = 1_000_000;
    private const long LeastPaths = 100;
    private const double MostRuinDraws = 2e10;
    private const int FewRuins = 30;

    public static Bounds Rank { get; } = new(1, Limits.MostExpectedCount, "a number of losses");

    private Bounds Time => TimeWindows.Within(job.Horizon);

    private IEventModel Events => subjects.Apart.Model.Events.Required;

    public Answer? Ruin(RuinQuery query, Field at)
    {
        double capital = at["capital"].Required(query.HasCapital, query.Capital, Bounds.Amount);
        double premium =
            job.Horizon
            * at["premiumRate"].Required(query.HasPremiumRate, query.PremiumRate, Bounds.Amount);
        if (subjects.Lookup.Set(query.Units, at["units"], least: 0) is not { } chosen)
        {
            return null;
        }

        return context =>
        {
            Func<int, bool>[] choosers = Array.ConvertAll(chosen, subjects.Chooser);
            bool Counts(int unit) =>
                choosers.Length == 0 || Array.Exists(choosers, isChosen => isChosen(unit));

            IEventModel events = chosen.Length == 0 ? named.Model.Events.Required : Events;
            long paths = RuinPaths(events);
            Estimate ruin = new EventTrials(events, context.Seed, context.Workers, paths).Share(
                path => path.Ruins(Counts, capital, premium)
            );
            if (ruin.Value * paths < FewRuins)
            {
                context.Warn(
                    WarningCode.TooFewTrials,
                    $"{at.Path} rests on {ruin.Value * paths:N0} ruins in {paths:N0} paths, "
                        + "so it and its standard error are unreliable. Raise simulation.trials."
                );
            }

            return ruin;
        };
    }

    public Answer KthLoss(KthLossQuery query, Field at)
    {
        double k = at["k"].Required(query.HasK, query.K, Rank);
        double within = at["within"].Required(query.HasWithin, query.Within, Time) / job.Horizon;
        return context =>
            Simulate(at, context).Share(path => path.Count(_ => true, 0, within) >= k);
    }

    public Answer? JointSurvival(JointSurvivalQuery query, Field at)
    {
        if (subjects.Lookup.Numbers(query.Times, at["times"], Time) is not { } times)
        {
            return null;
        }

        return context =>
        {
            Func<TrialEvents, int>[] counters =
            [
                .. times.Select(time => Counter(new CountWindow(time.Key, 0, time.Value))),
            ];
            return Simulate(at, context)
                .Share(path => Array.TrueForAll(counters, count => count(path) == 0));
        };
    }

    public Answer? FatalRate(UnitSetQuery query, Field at)
    {
        if (
            new UnitLookup(named.UnitNames).Set(query.Units, at["units"])?.ToHashSet()
            is not { } set
        )
        {
            return null;
        }

        return context =>
        {
            EventTrials trials = Simulate(at, context);
            Estimate rate = QueryTrials.Mean(
                trials.Each(path => path.CountHitting(set, subjects.Apart.UnitOf) / job.Horizon)
            );
            double oneMoreEvent = 1 / (trials.Count * job.Horizon);
            return rate.WithErrorAtLeast(oneMoreEvent);
        };
    }

    public Answer? WindowCorrelation(WindowCorrelationQuery query, Field at)
    {
        if (TimeWindows.Pair(query, subjects.Lookup, job.Horizon, at) is not [var a, var b])
        {
            return null;
        }

        return context =>
        {
            Func<TrialEvents, int> first = Counter(a);
            Func<TrialEvents, int> second = Counter(b);
            return Simulate(at, context)
                .Correlation(path => new Observation(first(path), second(path)));
        };
    }

    private long RuinPaths(IEventModel events)
    {
        long affordable = (long)Math.Max(MostRuinDraws / events.DrawsPerTrial, LeastPaths);
        return Math.Min(
            job.Simulation.HasTrials ? job.Simulation.Trials : DefaultPaths,
            affordable
        );
    }

    private Func<TrialEvents, int> Counter(CountWindow window)
    {
        Func<int, bool> isChosen = subjects.Chooser(window.Unit);
        return path => path.Count(isChosen, window.From / job.Horizon, window.To / job.Horizon);
    }

    private EventTrials Simulate(Field at, AnswerContext context)
    {
        var trials = new EventTrials(Events, context.Seed, context.Workers);
        context.WarnOfSimulation(at, trials.Count);
        return trials;
    }
}
