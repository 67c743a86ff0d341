using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Pipeline.Laws;

/// <summary>Severities that are another one shifted, scaled or truncated.</summary>
internal static class ChangedSeverities
{
    // What a truncated law must keep. Its upper end leaves a difference of two probabilities near
    // 1, and its lower end none.
    private const double LeastChanceBelow = 1e-9;
    private const double LeastChanceAbove = 1e-30;

    private static readonly Bounds Shift = new(-Limits.MostAmount, Limits.MostAmount, "an amount");
    private static readonly Bounds Factor = new(1e-15, 1e15, "a factor");

    public static Severity Shifted(ShiftedSeverity law, Field at, ModelScope? scope)
    {
        FaultMark since = at.Mark();
        Severity claim = SeverityResolver.Required(law.Severity, at["severity"], scope);
        double shift = at["by"].Required(law.HasBy, law.By, Shift);
        if (since.HasFaults)
        {
            return SeverityResolver.Faulty;
        }

        double negative = shift < 0 ? 1 - claim.Survival(Math.BitDecrement(-shift)) : 0;
        if (negative > NormalResolver.NegligibleChance)
        {
            at.Source.Warn(
                WarningCode.Assumed,
                $"{at.Path} is below 0 with probability {negative:G3}. Such a claim counts as 0."
            );
        }

        return claim.Shifted(shift);
    }

    public static Severity Scaled(ScaledSeverity law, Field at, ModelScope? scope)
    {
        FaultMark since = at.Mark();
        Severity claim = SeverityResolver.Required(law.Severity, at["severity"], scope);
        double factor = at["by"].Required(law.HasBy, law.By, Factor);
        if (since.HasFaults)
        {
            return SeverityResolver.Faulty;
        }

        double median = factor * claim.InverseSurvival(claim.Survival(0) / 2);
        return median > Limits.MostAmount
            ? SeverityResolver.Refuse(
                at["by"],
                $"{factor} makes a typical claim {median:G3}, past the limit of 1e30. Use a "
                    + "larger unit of money."
            )
            : claim.Scaled(factor);
    }

    public static Severity Truncated(TruncatedSeverity law, Field at, ModelScope? scope)
    {
        FaultMark since = at.Mark();
        Severity claim = SeverityResolver.Required(law.Severity, at["severity"], scope);
        double above = law.HasAbove ? at["above"].Checked(law.Above, Bounds.Amount) : -1;
        double atMost = law.HasAtMost
            ? at["atMost"].Checked(law.AtMost, Bounds.Positive)
            : double.PositiveInfinity;
        if (!law.HasAbove && !law.HasAtMost)
        {
            at.Report("has no end. Give above, atMost or both.");
        }

        if (since.HasFaults)
        {
            return SeverityResolver.Faulty;
        }

        double start = law.HasAbove ? claim.Survival(above) : 1;
        double chance = start - (law.HasAtMost ? claim.Survival(atMost) : 0);
        return chance >= Math.Max(LeastChanceBelow * start, LeastChanceAbove)
            ? claim.Within(above, atMost)
            : SeverityResolver.Refuse(
                at,
                "keeps next to none of its severity's claims. Move above down, or atMost up."
            );
    }
}
