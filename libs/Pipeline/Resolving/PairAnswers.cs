using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>The covariance and correlation queries, for any model that can give a covariance.</summary>
/// <param name="spread">Cheap: a number that is 0 or infinite when a unit's variance is.</param>
/// <param name="covariance">Of two units, or the variance of one.</param>
internal sealed class PairAnswers(UnitLookup units, Func<int, double> spread, Func<int, int, AnswerContext, Estimate> covariance)
{
    public Answer? Covariance(PairQuery query, Field at)
        => units.Pair(query.Between, at["between"]) is [int a, int b] && Varies(a, at, mayBeConstant: true) && Varies(b, at, mayBeConstant: true)
            ? context => covariance(a, b, context)
            : null;

    public Answer? Correlation(PairQuery query, Field at)
    {
        if (units.Pair(query.Between, at["between"]) is not [int a, int b] || !Varies(a, at) || !Varies(b, at))
        {
            return null;
        }

        return context =>
        {
            (Estimate both, Estimate first, Estimate second) = (covariance(a, b, context), covariance(a, a, context), covariance(b, b, context));
            double scale = Math.Sqrt(first.Value) * Math.Sqrt(second.Value);
            double value = Math.Clamp(both.Value / scale, -1, 1);
            return new Estimate(value, (both.Error / scale) + (Math.Abs(value) * (first.RelativeError + second.RelativeError) / 2));
        };
    }

    private bool Varies(int unit, Field at, bool mayBeConstant = false)
    {
        double size = spread(unit);
        bool varies = double.IsFinite(size) && (size > 0 || mayBeConstant);
        if (!varies)
        {
            at["between"].Report($"has no answer, because the variance for {units[unit]} is {(size == 0 ? "0" : "infinite")}.");
        }

        return varies;
    }
}
