using ShockPlatform.Engine.Distributions;

namespace ShockPlatform.Engine.Reinsurance;

/// <summary>Pays share * min(max(x - attachment, 0), limit) of an amount x.</summary>
internal sealed record LayerTerms(double Attachment, double Limit, double Share)
{
    public static LayerTerms None { get; } = new(0, double.PositiveInfinity, 1);

    /// <summary>The most that it pays of one amount.</summary>
    public double MostPaid => Limit * Share;

    public Payout Payout => Payout.Layer(Attachment, Limit, Share);
}
