using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Coordination.Auditing;

/// <summary>
/// One figure in two runs. It is null in a run that does not have it. A large book has millions, so
/// its name is only put together if it is listed.
/// </summary>
/// <param name="Field">Within a row of contributions, with its dot. Else empty.</param>
internal readonly record struct FigurePair(string Path, string Field, Figure? Before, Figure? After)
{
    // A figure that states the error 0 still moves in its last bits with the order of a sum.
    private const double Rounding = 1e-12;

    public bool HasChanged => Before?.Value != After?.Value;

    public double Distance => Math.Abs((After?.Value ?? 0) - (Before?.Value ?? 0));

    /// <summary>Both estimate one true value, so they may lie their two errors apart.</summary>
    public bool IsWithinErrors =>
        Before is not null
        && After is not null
        && double.IsFinite(Distance)
        && Distance <= Before.Error + After.Error + (Rounding * Math.Abs(Before.Value));

    public FigureChange Change()
    {
        var change = new FigureChange
        {
            Figure = Path + Field,
            Error = Math.Max(Before?.Error ?? 0, After?.Error ?? 0),
            BeyondErrors = !IsWithinErrors,
        };
        if (Before is not null)
        {
            change.Before = Before.Value;
        }

        if (After is not null)
        {
            change.After = After.Value;
        }

        return change;
    }
}
