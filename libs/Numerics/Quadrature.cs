using MathNet.Numerics.Integration;

namespace ShockPlatform.Numerics;

/// <summary>
/// Gauss-Legendre panels, halved until they agree. Unlike MathNet's adaptive rules, it bounds its
/// work on a noisy function.
/// </summary>
internal static class Quadrature
{
    private const int MostPanels = 200;
    private const double Accuracy = 1e-13;

    private static readonly GaussLegendreRule Rule = new(0, 1, 8);
    private static readonly double[] Nodes = Rule.Abscissas;
    private static readonly double[] Weights = Rule.Weights;

    /// <param name="size">
    /// That of the sum which the integral goes into, if it is known to be larger.
    /// </param>
    public static double Of(Func<double, double> function, double from, double to, double size = 0)
    {
        var open = new Queue<Panel>([new Panel(from, to, Gauss(function, from, to))]);
        size = Math.Max(size, Math.Abs(open.Peek().Value));
        double sum = 0;
        for (int done = 0; open.TryDequeue(out Panel panel); done++)
        {
            double middle = (panel.From + panel.To) / 2;
            var left = new Panel(panel.From, middle, Gauss(function, panel.From, middle));
            var right = new Panel(middle, panel.To, Gauss(function, middle, panel.To));
            if (
                done < MostPanels
                && Math.Abs(left.Value + right.Value - panel.Value) > Accuracy * size
            )
            {
                open.Enqueue(left);
                open.Enqueue(right);
            }
            else
            {
                sum += left.Value + right.Value;
            }
        }

        return sum;
    }

    private static double Gauss(Func<double, double> function, double from, double to)
    {
        double sum = 0;
        for (int i = 0; i < Nodes.Length; i++)
        {
            sum += Weights[i] * function(from + (Nodes[i] * (to - from)));
        }

        return sum * (to - from);
    }

    private readonly record struct Panel(double From, double To, double Value);
}
