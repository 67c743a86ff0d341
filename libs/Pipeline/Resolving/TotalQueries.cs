using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Models;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>Queries on the law of the total, which any model answers through its grid, or else by simulation.</summary>
internal static class TotalQueries
{
    private static readonly Bounds Amount = new(-Limits.MostAmount, Limits.MostAmount, "an amount");

    public static Answer? Bind(Query query, NamedModel named, Field at)
    {
        switch (query.KindCase)
        {
            case Query.KindOneofCase.Exceedance:
                double above = Threshold(at["above"], query.Exceedance.HasAbove, query.Exceedance.Above);
                return Bind(named, at.Path, law => law.Above(above), total => total > above && !IsAt(total, above));
            case Query.KindOneofCase.Probability:
                double amount = Threshold(at["at"], query.Probability.HasAt, query.Probability.At);
                return Bind(named, at.Path, law => law.At(amount), total => IsAt(total, amount));
            default:
                return null;
        }
    }

    /// <summary>Reads a probability from a model's grids, with a warning if it misses the tolerance.</summary>
    public static Estimate Read(ILossModel model, string path, AnswerContext context, Func<TotalProbability, Estimate> read)
        => Checked(read(new TotalProbability(model, context.Analytic.Tolerance, context.Workers)), path, model, context);

    /// <summary>Warns of a probability that misses the tolerance.</summary>
    public static Estimate Checked(Estimate answer, string path, ILossModel model, AnswerContext context)
    {
        if (answer.Error > context.Analytic.Tolerance * answer.Value)
        {
            string advice = answer.Error < 1e-10 && !model.Recurses ? " An FFT cannot resolve so small a probability; analytic.algorithm: recursion can, on a lattice." : "";
            context.Warnings.Add($"{path} does not meet the tolerance {context.Analytic.Tolerance}: it is {answer.Value:G3} with an error of about {answer.Error:G2}.{advice}");
        }

        return answer;
    }

    private static double Threshold(Field at, bool isGiven, double value) => at.Required(isGiven, value, value > 0 ? Bounds.Amount : Amount);

    // A simulated total carries the dust of its additions.
    private static bool IsAt(double total, double amount) => Math.Abs(total - amount) <= 1e-12 * Math.Abs(amount);

    private static Answer Bind(NamedModel named, string path, Func<TotalProbability, Estimate> read, Func<double, bool> isHit)
        => context => named.WhyNotAnalytic is null ? Read(named.Model, path, context, read) : Simulated(named.Model, path, context, isHit);

    private static Estimate Simulated(ILossModel model, string path, AnswerContext context, Func<double, bool> isHit)
    {
        var trials = new QueryTrials(model, context.Seed, context.Workers);
        context.Warnings.Add($"{path} is estimated from {trials.Count:N0} trials, and its error is a standard error.");
        return trials.Share(isHit);
    }
}
