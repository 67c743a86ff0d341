using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Pipeline.Faults;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Pipeline.Models.Collective;

/// <summary>The policies that a unit's claims fall on.</summary>
/// <param name="Weights">In proportion to their numbers of claims.</param>
/// <param name="ExpectedLoss">Per year, if the bands state theirs.</param>
internal sealed record PolicyProfile(Policy[] Policies, double[] Weights, double? ExpectedLoss)
{
    public static PolicyProfile None { get; } = new([], [], null);

    public Severity Pays(Severity groundUp) =>
        Policies.Length == 0 ? groundUp : new PolicyClaim(groundUp, Policies, Weights);
}

internal static class PolicyResolver
{
    private const int MostBands = 1000;

    private static readonly Bounds Share = new(1e-9, 1, "a share");
    private static readonly Bounds Weight = new(
        Limits.LeastAmount,
        Limits.MostAmount,
        "a weight",
        AllowsZero: true
    );

    /// <summary>No policies after a fault.</summary>
    /// <param name="meanPaid">
    /// What a policy pays of a claim. NaN if the severity has a fault.
    /// </param>
    public static PolicyProfile Resolve(
        IReadOnlyList<PolicyBand> bands,
        Func<Policy, double> meanPaid,
        Field at
    )
    {
        if (bands.Count > MostBands)
        {
            at.Report(
                $"has {bands.Count:N0} entries, past the limit of {MostBands:N0}. Group alike "
                    + "policies into bands."
            );
        }

        if (bands.Count is 0 or > MostBands)
        {
            return PolicyProfile.None;
        }

        FaultMark since = at.Mark();
        bool isByLoss = bands[0].HasExpectedLoss;
        Policy[] policies = [.. bands.Select((band, i) => PolicyOf(band, at[i]))];
        double[] weights =
        [
            .. bands.Select((band, i) => Stated(band, isByLoss, bands.Count, at[i])),
        ];
        if (bands.Any(band => band.HasSumInsured != bands[0].HasSumInsured))
        {
            at.Report(
                "give a sumInsured for some bands only. The severity is a share of it in all of "
                    + "them or in none."
            );
        }

        double sum = weights.Sum();
        if (sum == 0)
        {
            at.Report("have no claims. Give some band a positive weight or expectedLoss.");
        }

        if (since.IsClean && isByLoss)
        {
            weights =
            [
                .. weights.Select(
                    (loss, i) => CountFor(loss, meanPaid(policies[i]), at[i]["expectedLoss"])
                ),
            ];
        }

        double? expectedLoss = isByLoss ? sum : null;
        return since.IsClean && weights.Sum() > 0
            ? new PolicyProfile(policies, weights, expectedLoss)
            : PolicyProfile.None with
            {
                ExpectedLoss = expectedLoss * double.NaN,
            };
    }

    /// <summary>The mean count that gives an expected loss. NaN after a fault.</summary>
    public static double CountFor(double expectedLoss, double meanPaid, Field at)
    {
        if (expectedLoss == 0)
        {
            return 0;
        }

        if (meanPaid is 0 or double.PositiveInfinity)
        {
            at.Report(
                meanPaid == 0
                    ? "cannot be reached, since no claim pays anything. Lower the deductible, or "
                        + "check the severity."
                    : "gives no count, since a claim's mean is infinite. Give the policies a "
                        + "limit, or state the count."
            );
            return double.NaN;
        }

        return expectedLoss / meanPaid;
    }

    private static Policy PolicyOf(PolicyBand band, Field at)
    {
        double deductible = at["deductible"].Checked(band.Deductible, Bounds.Amount);
        double limit = band.HasLimit
            ? at["limit"].Checked(band.Limit, Bounds.Positive)
            : double.PositiveInfinity;
        double share = band.HasShare ? at["share"].Checked(band.Share, Share) : 1;
        double size = band.HasSumInsured
            ? at["sumInsured"].Checked(band.SumInsured, Bounds.Positive)
            : 1;
        return new Policy(Payout.Layer(deductible, limit, share), size);
    }

    // Its weight or its expected loss. A lone band needs neither.
    private static double Stated(PolicyBand band, bool isByLoss, int bands, Field at)
    {
        if (isByLoss ? band.HasWeight : band.HasExpectedLoss)
        {
            at.Report("mixes two forms. Give every band a weight, or every band an expectedLoss.");
            return double.NaN;
        }

        if (isByLoss)
        {
            return at["expectedLoss"]
                .Required(band.HasExpectedLoss, band.ExpectedLoss, Bounds.Amount);
        }

        return bands == 1 && !band.HasWeight
            ? 1
            : at["weight"].Required(band.HasWeight, band.Weight, Weight);
    }
}
