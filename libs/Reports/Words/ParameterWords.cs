namespace ShockPlatform.Reports.Words;

/// <summary>
/// A fitted parameter in words: frequency.recordedMean is "frequency: recorded mean".
/// </summary>
internal static class ParameterWords
{
    private const string OfPair = "kendallTau.";

    /// <summary>
    /// What stands before the last dot may be a user's name, and so keeps its letters.
    /// </summary>
    public static string Of(string name)
    {
        if (name.StartsWith(OfPair, StringComparison.Ordinal))
        {
            return $"Kendall tau of {name[OfPair.Length..]}";
        }

        int dot = name.LastIndexOf('.');
        string own = name[(dot + 1)..];
        string words = own is [>= 'a' and <= 'z', ..] ? Display.Words(own) : own;
        return dot < 0 ? words : $"{name[..dot]}: {words}";
    }
}
