using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Calibration;

internal static class Resampling
{
    /// <summary>As many rows, drawn with replacement.</summary>
    public static T[] Of<T>(IReadOnlyList<T> rows, ref RandomStream stream)
    {
        var drawn = new T[rows.Count];
        for (int i = 0; i < drawn.Length; i++)
        {
            drawn[i] = rows[(int)(stream.NextUniform() * rows.Count)];
        }

        return drawn;
    }
}
