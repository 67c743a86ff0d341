namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// The k-th loss has come by a time when the number of losses at that time exceeds k - 1.
/// </summary>
internal static class KthLoss
{
    // Up to this many losses, Panjer's recursion is quick, and gives a tiny probability its digits.
    private const int MostRecursedLosses = 5000;
    private const int MostRecursedHits = 500;

    /// <summary>The model whose total is that number.</summary>
    public static ShockModel Count(
        ShockBook book,
        double k,
        double within,
        CancellationToken cancellation
    )
    {
        ShockBook counting = book.Counting() with { Horizon = within, ListsEvents = false };
        bool recurses =
            k <= MostRecursedLosses
            && counting.Active.Sum(stream => stream.Hits.Length) <= MostRecursedHits;
        return ShockModel.Of(counting with { Recurses = recurses }, cancellation);
    }
}
