namespace ShockPlatform.Engine;

/// <summary>What both engines say of a model whose moments do not all exist.</summary>
internal static class MomentWarnings
{
    public static IEnumerable<string> Of(Cumulants exact)
    {
        if (double.IsInfinity(exact.Mean))
        {
            yield return "The total has an infinite mean, so its expected shortfall is infinite at every level. VaR is still finite.";
        }
        else if (double.IsInfinity(exact.Variance))
        {
            yield return "The total has an infinite variance. VaR and expected shortfall are still finite.";
        }
    }
}
