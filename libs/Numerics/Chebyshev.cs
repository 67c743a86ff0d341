namespace ShockPlatform.Numerics;

internal readonly record struct Integral(double Value, double Error);

/// <summary>
/// A function's interpolant on one panel. The nodes include both ends, so a jump cannot hide beside
/// one, as it can from the Gauss-Kronrod rules that MathNet offers.
/// </summary>
internal sealed class Chebyshev(double from, double to, double[] coefficients)
{
    private const int Degree = 16;
    private const int MostPanels = 400;

    private static readonly double[] Cosines =
    [
        .. Enumerable.Range(0, 2 * Degree).Select(i => double.CosPi((double)i / Degree)),
    ];

    public double From => from;

    public double To => to;

    public double Width => to - from;

    /// <summary>About the largest difference from the function.</summary>
    public double Error => Math.Abs(coefficients[^1]) + Math.Abs(coefficients[^2]);

    /// <summary>About the function's mean.</summary>
    public double Size => Math.Abs(coefficients[0]);

    public double Area
    {
        get
        {
            double sum = 0;
            for (int k = 0; k < coefficients.Length; k += 2)
            {
                sum += coefficients[k] / (1 - (k * k));
            }

            return sum * Width;
        }
    }

    public static Chebyshev Fit(Func<double, double> function, double from, double to)
    {
        var coefficients = new double[Degree + 1];
        for (int i = 0; i <= Degree; i++)
        {
            double x = i == 0 ? to : from + ((to - from) * (1 + Cosines[i]) / 2);
            double value = function(x) * (i % Degree == 0 ? 1 : 2) / Degree;
            for (int k = 0; k <= Degree; k++)
            {
                coefficients[k] += value * Cosines[(i * k) & ((2 * Degree) - 1)];
            }
        }

        coefficients[0] /= 2;
        coefficients[Degree] /= 2;
        return new Chebyshev(from, to, coefficients);
    }

    /// <summary>
    /// Halves the worst panel until the error, which is stated with caution, is within either
    /// tolerance.
    /// </summary>
    /// <param name="breaks">
    /// Rising: the ends, and between them any point where the function is not smooth.
    /// </param>
    public static Integral Integrate(
        Func<double, double> function,
        ReadOnlySpan<double> breaks,
        double relative,
        double absolute = 0
    )
    {
        var panels = new PriorityQueue<Chebyshev, double>();
        double area = 0;
        double error = 0;
        for (int i = 1; i < breaks.Length; i++)
        {
            Add(breaks[i - 1], breaks[i]);
        }

        while (
            error > (relative * Math.Abs(area)) + absolute
            && panels.Count < MostPanels + breaks.Length
        )
        {
            Chebyshev worst = panels.Dequeue();
            area -= worst.Area;
            error -= worst.Error * worst.Width;
            Add(worst.From, worst.From + (worst.Width / 2));
            Add(worst.From + (worst.Width / 2), worst.To);
        }

        return new Integral(area, Math.Abs(error));

        void Add(double from, double to)
        {
            Chebyshev panel = Fit(function, from, to);
            area += panel.Area;
            error += panel.Error * panel.Width;
            panels.Enqueue(panel, -panel.Error * panel.Width);
        }
    }

    /// <summary>Breaks from one point to another, at most this far apart.</summary>
    public static double[] Breaks(double from, double to, double width)
    {
        int count = Math.Max((int)Math.Ceiling((to - from) / width), 1);
        return [.. Enumerable.Range(0, count).Select(i => from + ((to - from) * i / count)), to];
    }

    // Clenshaw's recurrence.
    public double At(double x)
    {
        double t = (2 * (x - from) / Width) - 1;
        double next = 0;
        double after = 0;
        for (int k = coefficients.Length - 1; k > 0; k--)
        {
            (next, after) = ((2 * t * next) + (coefficients[k] - after), next);
        }

        return (t * next) - after + coefficients[0];
    }

    public Chebyshev Antiderivative(double atStart)
    {
        var rising = new double[coefficients.Length + 1];
        rising[0] = atStart;
        for (int k = 1; k < rising.Length; k++)
        {
            double before = k == 1 ? 2 * coefficients[0] : coefficients[k - 1];
            rising[k] =
                (before - (k + 1 < coefficients.Length ? coefficients[k + 1] : 0))
                * Width
                / (4 * k);
            rising[0] += k % 2 == 1 ? rising[k] : -rising[k];
        }

        return new Chebyshev(from, to, rising);
    }
}

/// <summary>A costly function, tabulated once. Beyond its ends it is constant.</summary>
internal sealed class ChebyshevTable(Chebyshev[] panels)
{
    private const int MostSplits = 4000;
    private const double NarrowestPanel = 1e-10;

    private readonly double[] starts = [.. panels.Select(panel => panel.From)];

    /// <summary>Halves each panel until it is good enough, the widest first.</summary>
    public static ChebyshevTable Of(
        Func<double, double> function,
        double[] breaks,
        Func<Chebyshev, bool> isGood
    )
    {
        var open = new Queue<Chebyshev>(
            breaks.Skip(1).Select((to, i) => Chebyshev.Fit(function, breaks[i], to))
        );
        var done = new List<Chebyshev>();
        int splits = 0;
        while (open.TryDequeue(out Chebyshev? panel))
        {
            if (isGood(panel) || panel.Width < NarrowestPanel || splits++ > MostSplits)
            {
                done.Add(panel);
                continue;
            }

            open.Enqueue(Chebyshev.Fit(function, panel.From, panel.From + (panel.Width / 2)));
            open.Enqueue(Chebyshev.Fit(function, panel.From + (panel.Width / 2), panel.To));
        }

        return new ChebyshevTable([.. done.OrderBy(panel => panel.From)]);
    }

    public double At(double x)
    {
        x = Math.Clamp(x, starts[0], panels[^1].To);
        int found = starts.AsSpan().BinarySearch(x);
        return panels[found >= 0 ? found : Math.Max(~found - 1, 0)].At(x);
    }

    public ChebyshevTable Antiderivative(double atStart)
    {
        var rising = new Chebyshev[panels.Length];
        for (int i = 0; i < panels.Length; i++)
        {
            rising[i] = panels[i].Antiderivative(atStart);
            atStart += panels[i].Area;
        }

        return new ChebyshevTable(rising);
    }
}
