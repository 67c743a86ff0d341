using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.Collective;

namespace ShockPlatform.Engine.Models.CoupledCounts;

/// <summary>
/// A collective model with its contagion, towers and annual terms, whose counts a copula couples.
/// The copula leaves each unit's own law as it is, so the means are those of the model without it.
/// All else is simulated.
/// </summary>
internal sealed class CoupledCollective(CollectiveModel apart, ICountCoupling coupling) : ILossModel
{
    // A coordinate of the copula and the search for its count, in plain draws.
    private const int DrawsPerCount = 150;

    public double[] UnitMeans => apart.UnitMeans;

    public double[] TypicalLosses => apart.TypicalLosses;

    public ExactMoments Moments
    {
        get
        {
            ExactMoments known = apart.Moments;
            var terms = new Cumulants(known.Mean, known.Variance ?? 0, known.Third ?? 0);
            return ExactMoments.OfMean(terms, known.TailIndex) with
            {
                RelativeError = known.RelativeError,
            };
        }
    }

    public bool HasDearMoments => apart.HasDearMoments;

    public double DrawsPerTrial => apart.DrawsPerTrial + (DrawsPerCount * apart.Units.Count);

    public Ability<IAnalyticModel> Analytic =>
        new("Beside a count copula, a grid holds no contagion, tower or aggregate layer.");

    public Ability<IEventModel> Events =>
        new Ability<IEventModel>(new ClaimEvents(apart.Units, null, coupling)).Unless(
            apart.Events.WhyNot
        );

    public ITrialSampler Sampler(ulong seed) => new CollectiveSampler(apart.Units, seed, coupling);
}
