using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports.Words;

/// <summary>A treaty's terms, as a slip would have them.</summary>
internal static class TreatyWords
{
    public static string Of(ReinsuranceTreaty treaty)
    {
        string[] terms =
        [
            Cover(treaty),
            treaty.Subject.Count > 0 ? $"on {Display.Some(treaty.Subject)}" : "",
            treaty.AggregateDeductible > 0
                ? $"aggregate deductible {Display.Given(treaty.AggregateDeductible)}"
                : "",
            treaty.HasAggregateLimit
                ? $"aggregate limit {Display.Given(treaty.AggregateLimit)}"
                : "",
            Reinstatements([.. treaty.Reinstatements]),
            treaty.HasPremium ? $"premium {Display.Given(treaty.Premium)}" : "",
            treaty.Stage > 1 ? $"net of the treaties before stage {treaty.Stage}" : "",
        ];
        return string.Join(", ", terms.Where(term => term.Length > 0));
    }

    public static string Of(Layer layer)
    {
        string part = layer is { HasShare: true, Share: not 1 }
            ? $"{Display.Level(layer.Share)} of "
            : "";
        string limit = layer.HasLimit ? Display.Given(layer.Limit) : "unlimited";
        return $"{part}{limit} xs {Display.Given(layer.Attachment)}";
    }

    private static string Cover(ReinsuranceTreaty treaty)
    {
        double share = treaty.HasShare ? treaty.Share : 1;
        if (!treaty.HasLimit && treaty.Attachment == 0)
        {
            return $"{Display.Level(share)} quota share";
        }

        var layer = new Layer { Attachment = treaty.Attachment, Share = share };
        if (treaty.HasLimit)
        {
            layer.Limit = treaty.Limit;
        }

        return $"{Of(layer)} per {Display.Name(treaty.Per)}";
    }

    private static string Reinstatements(double[] rates) =>
        rates.Length == 0
            ? ""
            : $"{Display.Count(rates.Length, "reinstatement")} at "
                + $"{Display.Some([.. rates.Select(Display.Level)])}";
}
