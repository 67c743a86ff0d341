using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Pipeline.Faults;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Pipeline.Laws;

internal static class MbbefdResolver
{
    private static readonly Bounds B = new(1e-30, 1e6);
    private static readonly Bounds G = new(1, 1e30);
    private static readonly Bounds C = new(1e-3, 10, AllowsZero: true);

    public static Severity Resolve(MbbefdSeverity law, Field at)
    {
        double scale = law.HasScale ? at["scale"].Checked(law.Scale, Bounds.Positive) : 1;
        if (law.HasC == (law.HasB || law.HasG))
        {
            return SeverityResolver.Refuse(
                at,
                "needs one form. Give b and g, or the Swiss Re curve's c, or mean and cv."
            );
        }

        if (law.HasC)
        {
            double c = at["c"].Checked(law.C, C);
            return c > 0 && scale > 0 ? Mbbefd.SwissRe(c, scale) : Discrete.Constant(scale);
        }

        double b = at["b"].Required(law.HasB, law.B, B);
        double g = at["g"].Required(law.HasG, law.G, G);

        // With g = 1, as with c = 0, every loss is total.
        return g > 1 && b > 0 && scale > 0 ? new Mbbefd(b, g, scale) : Discrete.Constant(scale);
    }
}
