namespace ShockPlatform.Pipeline.Resolving;

/// <summary>What regulatory capital needs of each obligor.</summary>
/// <param name="Losses">Exposure times loss given default.</param>
/// <param name="Pds">Within the horizon.</param>
internal sealed record CreditExposures(double[] Losses, double[] Pds);
