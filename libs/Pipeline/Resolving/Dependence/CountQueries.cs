using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Models.CoupledCounts;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Resolving.Dependence;

/// <summary>The questions that coupled counts answer exactly.</summary>
internal sealed class CountQueries(CoupledCountsModel model, UnitLookup units)
{
    // Values of the copula: about a minute for the slowest family.
    private const double MostCost = 1e7;

    public static Answer? Bound(CorrelationBoundQuery query, UnitLookup units, Func<int, CountTable> countOf, Field at)
    {
        if (JobResolver.Known(query.Side, at["side"]) == Side.Unspecified)
        {
            at["side"].Report("is missing. Give lower or upper.");
        }

        if (units.Pair(query.Between, at["between"])?.Select(countOf).ToArray() is not [var a, var b])
        {
            return null;
        }

        if (!HasCorrelation(a) || !HasCorrelation(b))
        {
            at["between"].Report($"has no answer: each count needs a standard deviation above 0 and at most {CountTable.MostDeviation:N0}, and a tail that ends within a million claims.");
            return null;
        }

        FrechetMixture bound = query.Side == Side.Upper ? FrechetMixture.Comonotonic : FrechetMixture.Countermonotonic;
        return context => new Estimate(CountTable.Correlation(bound, a, b, context.Workers.Cancellation), 1e-11);

        static bool HasCorrelation(CountTable count) => count.Frequency.Cumulants.StandardDeviation is > 0 and <= CountTable.MostDeviation && count.OpenTail == 0;
    }

    public Answer? Bind(Query query, Field at)
    {
        var pairs = new PairAnswers(units, unit => model.CumulantsOf(unit).Variance, (a, b, context) => model.Covariance(a, b, context.Workers.Cancellation));
        return query.KindCase switch
        {
            Query.KindOneofCase.Correlation => pairs.Correlation(query.Correlation, at) is { } answer && IsCheap(query.Correlation.Between, at) ? answer : null,
            Query.KindOneofCase.Covariance => pairs.Covariance(query.Covariance, at) is { } answer && IsCheap(query.Covariance.Between, at) ? answer : null,
            Query.KindOneofCase.CorrelationBound when IsOnePeriod => Bound(query.CorrelationBound, units, unit => model.Periods[0][unit], at),
            Query.KindOneofCase.JointProbability when IsOnePeriod => JointProbability(query.JointProbability, at["at"]),
            _ => null,
        };
    }

    /// <summary>Whether the covariance of two known units' counts is within the limit. Reports it if not.</summary>
    public bool IsCheap(IReadOnlyList<string> between, Field at)
    {
        int[] pair = units.Pair(between, at)!;
        double cost = model.Periods.Distinct().Sum(period => CountTable.Cost(model.Copula, period[pair[0]], period[pair[1]]));
        bool isCheap = cost <= MostCost && model.Periods.All(period => period[pair[0]].OpenTail + period[pair[1]].OpenTail == 0);
        if (!isCheap)
        {
            at.Report($"is a sum over more than {MostCost:N0} pairs of counts, which is past the limit.");
        }

        return isCheap;
    }

    private bool IsOnePeriod => model.Periods.Length == 1 && model.Shared.Events == 0;

    private Answer? JointProbability(JointProbabilityQuery query, Field at)
    {
        if (units.Numbers(query.At, at, Bounds.Amount) is not { } totals)
        {
            return null;
        }

        int[] named = [.. totals.Keys];
        CountTable[] counts = Array.ConvertAll(named, unit => model.Periods[0][unit]);
        ClaimsToTotal[] sums = Array.ConvertAll(named, unit => new ClaimsToTotal(model.Sizes[unit], totals[unit]));
        double cost = named.Select((unit, i) => model.Sizes[unit].IsConstant ? 1.0 : counts[i].Length).Aggregate((a, b) => a * b);
        if (named.Length > 2 || 4 * cost > MostCost || sums.Where((sum, i) => !sum.IsFeasible(counts[i].First + counts[i].Length)).Any())
        {
            at.Report(named.Length > 2 ? "names more than two units, and a count copula gives the joint probabilities of pairs." : "takes too long a sum over the counts. Name smaller totals.");
            return null;
        }

        return context =>
        {
            Weighted[][] ways = [.. sums.Select((sum, i) => Ways(sum, counts[i], context.Workers.Cancellation)), [new(Chance.Zero, Chance.One, 1)]];
            Engine.Copulas.Copula copula = named.Length == 2 ? model.Copula.Margin(named) : FrechetMixture.Independent;
            double value = ways[0].Sum(a => ways[1].Sum(b => a.Weight * b.Weight * copula.Rectangle(a.From, a.To, b.From, b.To)));
            double untabulated = named.Select((unit, i) => model.Sizes[unit].IsConstant && totals[unit] < model.Sizes[unit].Mean * (counts[i].First + counts[i].Length - 1) ? 0 : counts[i].OpenTail).Sum();
            return new Estimate(value, 1e-14 + (1e-11 * value) + untabulated);
        };
    }

    private static Weighted[] Ways(ClaimsToTotal sum, CountTable count, CancellationToken cancellation)
        => [.. sum.Probabilities(count.First, count.Length, cancellation).Select((weight, i) => new Weighted(count.Steps[i], count.Steps[i + 1], weight)).Where(way => way.Weight > 0)];

    /// <summary>A count's step, and the probability that so many claims make the total.</summary>
    private readonly record struct Weighted(Chance From, Chance To, double Weight);
}
