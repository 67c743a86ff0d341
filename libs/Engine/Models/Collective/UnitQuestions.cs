using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>A unit's loss, or that of one of its covers.</summary>
internal sealed record Subject(int Unit, int? Cover);

/// <summary>Figures of one or several units of a collective model, as opposed to its total.</summary>
internal sealed class UnitQuestions(CollectiveModel model)
{
    private const int Batches = 64;

    /// <summary>The model of nothing but this loss.</summary>
    public CollectiveModel Alone(Subject subject) => new([Only(subject, 1)], model.Recurses);

    /// <summary>
    /// From the variance of the two losses' sum, each scaled to the variance 1. That gives Li and Ferrara's (2.5), (2.10),
    /// (4.3) and (4.4), and holds with layers too. Null if that variance can only be simulated.
    /// </summary>
    public Estimate? Correlation(Subject first, Subject second)
    {
        CollectiveUnit one = model.Units[first.Unit];
        CollectiveUnit other = model.Units[second.Unit];
        bool sharesCounts = one.FrequencyContagion is not null && one.FrequencyContagion == other.FrequencyContagion;
        if (first.Unit != second.Unit && !sharesCounts && (one.SeverityContagion is null || one.SeverityContagion != other.SeverityContagion))
        {
            return default(Estimate);
        }

        CollectiveModel[] alone = [Alone(first), Alone(second)];
        if (!alone.All(part => part.IsAnalytic))
        {
            return null;
        }

        CollectiveUnit a = Only(first, 1 / alone[0].Cumulants.StandardDeviation);
        CollectiveUnit b = Only(second, 1 / alone[1].Cumulants.StandardDeviation);
        var both = new CollectiveModel(first.Unit == second.Unit ? [a with { Covers = [.. a.Covers, .. b.Covers] }] : [a, b]);
        return both.IsAnalytic
            ? new Estimate(Math.Clamp((both.Cumulants.Variance / 2) - 1, -1, 1), 2 * (both.MomentError + alone.Sum(part => part.MomentError)))
            : null;
    }

    /// <summary>With the standard error from batches of the trials.</summary>
    public Estimate SimulatedCorrelation(Subject first, Subject second, ulong seed, Workers workers)
    {
        int length = (int)Math.Max(new QueryTrials(model, seed, workers).Count / Batches, 64);
        var sampler = new CollectiveSampler(model.Units, seed);
        (double[] X, double[] Y)[] batches = [.. workers.InOrder(Batches, i => (Losses(sampler, first, (long)i * length, length, workers), Losses(sampler, second, (long)i * length, length, workers)))];
        double[] each = [.. batches.Select(batch => Pearson(batch.X, batch.Y))];
        double all = Pearson([.. batches.SelectMany(batch => batch.X)], [.. batches.SelectMany(batch => batch.Y)]);
        return new Estimate(all, Math.Sqrt(each.Sum(value => (value - all) * (value - all)) / (Batches * (Batches - 1))));
    }

    /// <summary>P(each unit's loss has its value). Given the multipliers that they share, the units are independent.</summary>
    public Estimate JointProbability(IReadOnlyList<Subject> subjects, IReadOnlyList<double> values, double tolerance, Workers workers)
    {
        return Of([.. subjects.Select(subject => Only(subject, 1))]);

        Estimate Of(CollectiveUnit[] units)
        {
            IEnumerable<Contagion> all = units.SelectMany(unit => (Contagion?[])[unit.FrequencyContagion, unit.SeverityContagion]).OfType<Contagion>();
            if (all.GroupBy(contagion => contagion).FirstOrDefault(users => users.Count() > 1)?.Key is { } shared)
            {
                return shared.Expect(value => Of([.. units.Select(unit => unit.Given(shared, value))]));
            }

            return units
                .Select((unit, i) => new TotalProbability(new CollectiveModel([unit], model.Recurses), tolerance, workers).At(values[i]))
                .Aggregate((a, b) => new Estimate(a.Value * b.Value, (a.Error * (b.Value + b.Error)) + (a.Value * b.Error)));
        }
    }

    /// <summary>
    /// The sample coefficients of variation of a unit's loss over simulated blocks of years, rising: one array for each
    /// cover and then one for their sum (Li and Ferrara's section 6). A block with no loss has none.
    /// </summary>
    public static double[][] BlockVariations(IReadOnlyList<CollectiveUnit> units, int j, int years, int blocks, ulong seed, Workers workers)
    {
        int covers = units[j].Covers.Count;
        int perBatch = Math.Max(TrialRange.BlockLength / years, 1);
        var sampler = new CollectiveSampler(units, seed);
        double[][] found = [.. Enumerable.Range(0, covers + 1).Select(_ => new double[blocks])];
        workers.ForEach(((blocks - 1) / perBatch) + 1, batch =>
        {
            int first = batch * perBatch;
            int trials = Math.Min(perBatch, blocks - first) * years;
            var losses = new double[(covers + 1) * trials];
            sampler.SampleUnit(j, (long)first * years, losses.AsSpan(0, covers * trials), workers.Cancellation);
            for (int i = 0; i < covers * trials; i++)
            {
                losses[(covers * trials) + (i % trials)] += losses[i];
            }

            for (int start = 0; start < losses.Length; start += years)
            {
                found[start / trials][first + (start % trials / years)] = Variation(losses.AsSpan(start, years));
            }
        });
        return [.. found.Select(values => values.Where(double.IsFinite).Order().ToArray())];
    }

    /// <summary>The lower quantile of a sorted sample, with a standard error from the ranks two deviations to each side.</summary>
    public static Estimate Percentile(double[] sorted, double level)
    {
        double rank = (level * sorted.Length) - 1e-9;
        double spread = 2 * Math.Sqrt(sorted.Length * level * (1 - level));
        return new Estimate(At(rank), (At(rank + spread) - At(rank - spread)) / 4);

        double At(double position) => sorted[(int)Math.Clamp(position, 0, sorted.Length - 1)];
    }

    private static double Variation(ReadOnlySpan<double> losses)
    {
        double mean = CompensatedSum.Of(losses) / losses.Length;
        double squares = 0;
        foreach (double loss in losses)
        {
            squares += ((loss / mean) - 1) * ((loss / mean) - 1);
        }

        return Math.Sqrt(squares / (losses.Length - 1));
    }

    private static double Pearson(double[] x, double[] y)
        => MathNet.Numerics.Statistics.Correlation.Pearson(x, y) is var value && double.IsFinite(value) ? value : 0;

    private double[] Losses(CollectiveSampler sampler, Subject subject, long firstTrial, int trials, Workers workers)
    {
        int covers = model.Units[subject.Unit].Covers.Count;
        var losses = new double[trials];
        for (int start = 0; start < trials; start += TrialRange.BlockLength)
        {
            int length = Math.Min(TrialRange.BlockLength, trials - start);
            var block = new double[covers * length];
            sampler.SampleUnit(subject.Unit, firstTrial + start, block, workers.Cancellation);
            for (int i = 0; i < block.Length; i++)
            {
                losses[start + (i % length)] += subject.Cover is null || subject.Cover == i / length ? block[i] : 0;
            }
        }

        return losses;
    }

    private CollectiveUnit Only(Subject subject, double factor)
    {
        CollectiveUnit unit = model.Units[subject.Unit];
        return unit with { Covers = [.. unit.Covers.Where((_, c) => subject.Cover is null || subject.Cover == c).Select(cover => cover.Times(factor))], SplitsCovers = false };
    }
}
