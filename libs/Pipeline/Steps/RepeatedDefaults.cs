using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>Warns where Poisson defaults charge an obligor more than it can lose.</summary>
internal static class RepeatedDefaults
{
    private const double Dust = 1e-9;

    // Of a contribution's stated error.
    private const double Margin = 2;

    /// <param name="mostLosses">By unit.</param>
    public static IEnumerable<Warning> Warnings(
        NamedShares units,
        double[] levels,
        double[] mostLosses
    )
    {
        for (int level = 0; level < levels.Length; level++)
        {
            LevelShares shares = units.Shares.Levels[level];
            int[] beyond =
            [
                .. Enumerable
                    .Range(0, mostLosses.Length)
                    .Where(j => Least(shares, j) > mostLosses[j] * (1 + Dust)),
            ];
            if (beyond.Length == 0)
            {
                continue;
            }

            int worst = beyond.MaxBy(j => Least(shares, j) - mostLosses[j]);
            double charged = Math.Max(
                shares.ValueAtRisk.Values[worst],
                shares.ExpectedShortfall.Values[worst]
            );
            string others = beyond.Length > 1 ? $" So it is with {beyond.Length - 1:N0} more." : "";
            yield return new Warning(
                WarningCode.RepeatedDefaults,
                $"At level {levels[level]} the obligor {Fault.Quote(units.Names[worst])} "
                    + $"contributes {charged:G6}, but can lose "
                    + $"only {mostLosses[worst]:G6}, since Poisson defaults let it default "
                    + $"several times.{others} "
                    + "With defaults: bernoulli each defaults at most once."
            )
            {
                Level = levels[level],
            };
            yield break;
        }
    }

    private static double Least(LevelShares shares, int unit) =>
        Math.Max(Least(shares.ValueAtRisk[unit]), Least(shares.ExpectedShortfall[unit]));

    private static double Least(Estimate share) => share.Value - (Margin * share.Error);
}
