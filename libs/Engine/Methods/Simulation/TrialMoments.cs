using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>
/// The moments of a total that has no formula for them. They are taken about the exact mean, so
/// each is a plain average.
/// </summary>
internal sealed class TrialMoments(ILossModel model, ulong seed, Workers workers)
{
    private readonly double[] totals = QueryTrials
        .For(model, workers)
        .Totals(model.Years?.Totals ?? model.Sampler(seed));

    public long Count => totals.Length;

    public Estimate Moment(int order, bool isCentral)
    {
        double centre = isCentral ? model.Moments.Mean : 0;
        return QueryTrials.Mean(Array.ConvertAll(totals, total => Math.Pow(total - centre, order)));
    }

    /// <summary>Indexed by order, up to the third.</summary>
    public Estimate[] Cumulants() =>
        [
            default,
            model.Moments.MeanWithError,
            Moment(2, isCentral: true),
            Moment(3, isCentral: true),
        ];
}
