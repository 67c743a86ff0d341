using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Resolving.Shocks;

/// <summary>The questions that a common shock model answers exactly.</summary>
internal sealed class ShockQueries(IShockModel model, NamedShocks shocks, ShockExports exports, CancellationToken cancellation)
{
    // About ten seconds of quadrature.
    private const double MostIntegrals = 400;

    // Up to this many losses, Panjer's recursion is quick, and gives a tiny probability its digits.
    private const int MostRecursed = 5000;

    private static readonly Bounds Order = new(1, 10, "an order");
    private static readonly Bounds Rank = new(1, Limits.MostExpectedCount, "a number of losses");

    private readonly UnitLookup units = new(shocks.UnitNames);

    public static Bounds Time { get; } = new(0, 1e9, "a number of years");

    public static Bounds Level { get; } = new(Limits.LeastLevel, Limits.MostLevel, "a level");

    private ShockBook Book => model.Book;

    public Answer? Bind(Query query, Field at) => query.KindCase switch
    {
        Query.KindOneofCase.Correlation => Pairs(at).Correlation(query.Correlation, at),
        Query.KindOneofCase.Covariance => Pairs(at).Covariance(query.Covariance, at),
        Query.KindOneofCase.Moment => Moment(query.Moment, at),
        Query.KindOneofCase.JointProbability => JointProbability(query.JointProbability, at["at"]),
        Query.KindOneofCase.FatalRate => units.Set(query.FatalRate.Units, at["units"]) is { } set
            ? _ => Estimate.FromFormula(FatalShocks.Rate(shocks.ByUnit, set.ToHashSet()))
            : null,
        Query.KindOneofCase.JointSurvival => units.Numbers(query.JointSurvival.Times, at["times"], Time) is { } times
            ? _ => Estimate.FromFormula(FatalShocks.JointSurvival(shocks.ByUnit, times))
            : null,
        Query.KindOneofCase.KthLoss => KthLoss(query.KthLoss, at),
        Query.KindOneofCase.MomentFitQuantile => MomentFit(query.MomentFitQuantile, at),
        Query.KindOneofCase.OccurrenceLoss => Occurrence(query.OccurrenceLoss, at),
        _ => null,
    };

    private static Answer? Refuse(Field at, string message)
    {
        at.Report(message);
        return null;
    }

    private PairAnswers Pairs(Field at)
    {
        if (Book.Copula is not null && Book.Events.UncertainPairs > MostIntegrals / 10)
        {
            Refuse(at, "would take an integral for each event that the severity copula couples, and there are too many. Export the periods, and measure it there.");
        }

        return new PairAnswers(units, unit => shocks.ByUnit.Squares(unit), (a, b, context) => Book.FirstLossOnly
            ? FirstLossModel.Covariance(shocks.ByUnit, a, b, context.Workers.Cancellation)
            : new ShockMoments(shocks.ByUnit, context.Workers.Cancellation).Covariance(a, b));
    }

    private Answer? Occurrence(OccurrenceLossQuery query, Field at)
    {
        double period = at["returnPeriod"].Required(query.HasReturnPeriod, query.ReturnPeriod, ShockExports.ReturnPeriod);
        return context => exports.OccurrenceLoss(period, at.Path, context);
    }

    private Answer? JointProbability(JointProbabilityQuery query, Field at)
    {
        if (units.Numbers(query.At, at, Bounds.Amount) is not { } totals)
        {
            return null;
        }

        var joint = new JointTotals(shocks.ByUnit, totals);
        if (joint.IsCoupled || !joint.IsFeasible)
        {
            return Refuse(at, joint.IsCoupled
                ? "names units whose losses the severity copula couples, and their joint probabilities have no recursion."
                : "is too many steps from 0 for the recursion, or these units' losses are not multiples of one amount. Name fewer units or smaller totals.");
        }

        return context => joint.Probability(context.Workers.Cancellation) is var value ? new Estimate(value, (1e-10 * value) + (Book.FirstLossOnly ? 1e-15 : 0)) : default;
    }

    // The k-th loss has come by a time when the count at that time exceeds k - 1.
    private Answer? KthLoss(KthLossQuery query, Field at)
    {
        double k = at["k"].Required(query.HasK, query.K, Rank);
        double within = at["within"].Required(query.HasWithin, query.Within, Time);
        if (double.IsNaN(k + within))
        {
            return null;
        }

        if (within * Book.Active.Sum(stream => stream.Rate * stream.LossesPerEvent) > Limits.MostExpectedCount)
        {
            return Refuse(at["within"], $"holds more than {Limits.MostExpectedCount:N0} losses, which is past the limit.");
        }

        return context =>
        {
            ShockBook counting = Book.Counting() with { Horizon = within, ListsEvents = false };
            bool recurses = k <= MostRecursed && counting.Active.Sum(stream => stream.Hits.Length) <= MostRecursed / 10;
            IShockModel counts = IShockModel.Of(counting with { Recurses = recurses }, context.Workers.Cancellation);
            var named = new NamedModel(counts, shocks.UnitNames, []) { WhyNotAnalytic = counts.WhyNotAnalytic };
            return within == 0 ? default : TotalQueries.Bind(new Query { Exceedance = new ExceedanceQuery { Above = k - 1 } }, named, at)!(context);
        };
    }

    private Answer? Moment(MomentQuery query, Field at)
    {
        if (double.IsNaN(at["order"].Required(query.HasOrder, query.Order, Order)) || !HasCumulants(query.Order, at))
        {
            return null;
        }

        return context =>
        {
            Estimate[] cumulants = Cumulants(query.Order, context.Workers.Cancellation);
            if (cumulants.Any(cumulant => double.IsInfinity(cumulant.Value)))
            {
                return Estimate.Infinite;
            }

            double value = Raw(0);
            return new Estimate(value, Math.Abs(Raw(1) - value) + (query.Order > 3 ? 1e-9 * Math.Abs(value) : 0));

            double Raw(double errors) => ShockMoments.Raw([.. cumulants.Select((cumulant, k) => k == 1 && query.Central ? 0 : cumulant.Value + (errors * cumulant.Error))])[^1];
        };
    }

    private Answer? MomentFit(MomentFitQuantileQuery query, Field at)
    {
        double level = at["level"].Required(query.HasLevel, query.Level, Level);
        if (double.IsNaN(level) || !HasCumulants(3, at))
        {
            return null;
        }

        Estimate[] found = Cumulants(3, cancellation);
        var total = new Cumulants(found[1].Value, found[2].Value, found[3].Value);
        if (GeneralizedF.Fit(total) is not { } law)
        {
            return Refuse(at, "no generalised F law has the total's first three moments. " + (double.IsFinite(total.Third) && total.Variance > 0
                ? $"With its mean and variance the skewness must lie between {GeneralizedF.LeastSkewness(total):G6} and {GeneralizedF.MostSkewness(total):G6}, "
                    + $"and it is {total.Skewness:G6}. Read the quantile from the levels."
                : "They must be finite, and the variance positive. Read the quantile from the levels."));
        }

        return _ =>
        {
            double quantile = law.Quantile(level);
            Cumulants[] moved = [total with { Variance = total.Variance + found[2].Error }, total with { Third = total.Third + found[3].Error }];
            return new Estimate(quantile, (1e-10 * quantile) + moved.Sum(near => Math.Abs((GeneralizedF.Fit(near) ?? law).Quantile(level) - quantile)));
        };
    }

    private bool HasCumulants(int order, Field at)
    {
        bool isCoupled = Book.Active.Any(stream => Book.CoupledLosses(stream) > 1) || (Book.Copula is not null && Book.Events.UncertainPairs > 0);
        string? obstacle = order switch
        {
            > 3 when isCoupled || Book.FirstLossOnly => "goes up to the third order with a severity copula or firstLossOnly.",
            > 1 when model is FirstLossModel first && (first.Tree is null || isCoupled) => $"has no formula within the limits. {model.WhyNotAnalytic}",
            _ when ShockMoments.Integrals(Book, order) > MostIntegrals => "would take too many integrals over the coupled losses. Read the simulated moments.",
            _ => null,
        };
        return obstacle is null || Refuse(at, obstacle) is not null;
    }

    private Estimate[] Cumulants(int order, CancellationToken stop) => Book.FirstLossOnly
        ? [.. new[] { 0, model.Cumulants.Mean, model.Cumulants.Variance, model.Cumulants.Third }.Take(order + 1).Select(Estimate.FromFormula)]
        : new ShockMoments(Book, stop).Cumulants(order);
}
