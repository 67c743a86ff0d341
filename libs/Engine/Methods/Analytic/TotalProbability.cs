using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Analytic;

/// <summary>
/// Probabilities of a model's total at one amount: exact on a lattice, and otherwise refined to a
/// relative tolerance.
/// </summary>
internal sealed class TotalProbability(IAnalyticModel model, double tolerance, Workers workers)
{
    private const int FirstPoints = 256;
    private const int PatientPoints = 30_000;
    private const int PointsForAtoms = 400_000;

    // One probability is worth a smaller grid than a job's figures.
    private const int MostPointsForOne = 4_000_000;

    // A grid that holds the atoms is halved twice, and has room to spare.
    private const int AtomsCost = 5;

    // As a share of the amount.
    private const double JustBelow = 1e-9;

    // It fits a long.
    private const double LastPoint = 1e18;

    // A tail sum runs on over up to so many times the padded point, until it has this relative
    // error.
    private const int TailPadding = 32;
    private const int LongestTail = 64;
    private const double TailTolerance = 1e-10;

    // Linear interpolation errs by an eighth of the second difference.
    private const int InterpolationDivisor = 8;

    // Refinement stops once two halvings leave this share of the error, or at this many times the
    // rounding.
    private const double LeastProgress = 0.9;
    private const int NoiseMultiple = 8;

    // A window grows by at least a tenth. While the amount is far off it grows in leaps, since the
    // mass may end before.
    private const int FirstWindow = 1 << 14;
    private const double LeastGrowth = 1.1;
    private const int Leap = 8;

    // With less mass beyond it than this, a window is tilted anew, as for no less than this.
    private const double LittleBeyond = 1e-3;

    private const double LeastBeyond = 1e-10;

    private Support Support => model.Support;

    private int MostPoints => Math.Min(model.MostPoints, MostPointsForOne);

    /// <summary>P(total > amount).</summary>
    public Estimate Above(double amount) => RestAbove(LessCertain(amount));

    /// <summary>P(total = amount).</summary>
    public Estimate At(double amount) => RestAt(LessCertain(amount));

    private double LessCertain(double amount)
    {
        double certain = CertainShift.SumOf(model);
        return Math.Abs(amount - certain) <= Special.FewRoundings * Math.Abs(certain)
            ? 0
            : amount - certain;
    }

    private Estimate RestAbove(double amount)
    {
        if (amount < 0)
        {
            return new Estimate(1, 0);
        }

        if (Support.ZeroProbability >= 1 && model.Cumulants.Mean == 0)
        {
            return default;
        }

        if (
            Support is { IsDiscrete: true, HasLattice: true }
            && Cover(Support.Spacing, amount, MostPoints) is { } exact
        )
        {
            return Clamped(TailSum(exact, amount));
        }

        if (amount == 0)
        {
            return new Estimate(1 - Support.ZeroProbability, ZeroError + Special.Epsilon);
        }

        double anchor = Support.HasLattice ? Support.Spacing : 1;
        double step = Math.ScaleB(anchor, Math.ILogB(amount / FirstPoints / anchor));
        bool canHoldAtoms =
            Support is { HasAtoms: true, HasLattice: true }
            && amount / anchor < Math.Min(PointsForAtoms, MostPoints / AtomsCost);
        return Refined(canHoldAtoms ? Math.Min(step, anchor) : step, amount, window =>
            Interpolated(window, amount)
        );
    }

    private Estimate RestAt(double amount)
    {
        if (amount == 0)
        {
            return new Estimate(Support.ZeroProbability, ZeroError);
        }

        if (
            amount < 0
            || double.IsInfinity(Support.Spacing)
            || (Support.HasLattice && !double.IsInteger(Lattice.Snap(amount / Support.Spacing)))
        )
        {
            return default;
        }

        if (!Support.HasAtoms)
        {
            return new Estimate(0, Support.AtomMass);
        }

        if (
            Support is { IsDiscrete: true, HasLattice: true }
            && Cover(Support.Spacing, amount, MostPoints) is { } exact
        )
        {
            return Clamped(Mass(exact, exact.Law.Total, amount));
        }

        double step = Support.HasLattice
            ? Math.ScaleB(
                Support.Spacing,
                Math.Min(Math.ILogB(amount / FirstPoints / Support.Spacing), 0)
            )
            : 0;
        if (
            !Support.IsDiscrete
            && amount / step < MostPoints / AtomsCost
            && Cover(step, amount, MostPoints)?.Law.Atoms is not null
        )
        {
            return Refined(step, amount, window => Mass(window, window.Law.Atoms!, amount));
        }

        // No grid holds the atoms. All that is known is that this one lies within the mass around
        // it.
        Estimate below = RestAbove(amount * (1 - JustBelow));
        Estimate above = RestAbove(amount);
        return new Estimate(
            0,
            Math.Min(
                Math.Abs(below.Value - above.Value) + below.Error + above.Error,
                Support.AtomMass
            )
        );
    }

    private double ZeroError =>
        (Estimate.FormulaError * Support.ZeroProbability) + Support.ZeroError;

    private static Estimate Clamped(Estimate probability) =>
        probability with
        {
            Value = Math.Clamp(probability.Value, 0, 1),
        };

    private static long PointOf(double amount, Grid grid) =>
        (long)Math.Min(Math.Floor(Lattice.Snap(amount / grid.Step)), LastPoint);

    private static Estimate Mass(Window window, LatticeLaw law, double amount)
    {
        long point = PointOf(amount, window.Grid);
        if (point >= law.End)
        {
            return new Estimate(0, window.Beyond + window.Noise(law.End - 1));
        }

        double mass = law.At(point);
        return new Estimate(
            mass,
            law.IsRecursive
                ? (law.RelativeError(point) * mass) + law.Error + law.TailError
                : window.Noise(point)
        );
    }

    // A recursion's far tail is summed, on a grid long enough for the rest to be negligible. One
    // less the body would be noise.
    private Estimate TailSum(Window window, double amount)
    {
        long point = PointOf(amount, window.Grid);
        LatticeLaw law = window.Law.Total;
        long last = Math.Min(point, law.End - 1);
        var best = new Estimate(
            point > last ? 0 : 1 - law.AtMost(last),
            window.Noise(last) + (point > last ? window.Beyond : 0)
        );
        for (
            long points = 2 * (point + TailPadding);
            law.IsRecursive
                && best.RelativeError > TailTolerance
                && points <= Math.Min(MostPoints, LongestTail * (point + TailPadding));
            points *= 2
        )
        {
            law = model.LawOn(Grid.ForPoint(window.Grid.Step, (int)points, 1), workers).Total;
            double sum = law.Between(point + 1, law.End);
            double rest = law.Between((point + law.End) / 2, law.End) + law.Escaped;
            double error = rest + (law.RelativeError(law.End) * sum) + law.Error + law.TailError;
            bool holdsAll = 1 - law.AtMost(law.End - 1) <= law.Roundoff + law.Error;
            best = holdsAll && error < best.Error ? new Estimate(sum, error) : best;
        }

        return best;
    }

    // A smeared point's cumulative probability belongs to the end of its cell.
    private Estimate Interpolated(Window window, double amount)
    {
        LatticeLaw total = window.Law.Total;
        LatticeLaw? atoms = window.Law.Atoms;
        double position = (amount / window.Grid.Step) - 0.5;
        long point = (long)Math.Floor(position);
        if (point + 2 >= total.End)
        {
            return new Estimate(0, window.Beyond + window.Noise(total.End - 1));
        }

        double atMost =
            Smooth(point)
            + ((position - point) * (Smooth(point + 1) - Smooth(point)))
            + (atoms?.AtMost(PointOf(amount, window.Grid)) ?? 0);
        double cell = Math.Abs(Smooth(point + 1) - Smooth(point));
        double around = Math.Abs(Smooth(point + 2) - Smooth(point - 1));
        double bend = Math.Abs(
            Smooth(point + 2) - Smooth(point + 1) - (Smooth(point) - Smooth(point - 1))
        );
        double hidden =
            Support.Lumps.Hidden(amount, model.Cumulants.Mean, window.Grid.Step) / window.Grid.Step;
        double blur =
            Support.HasAtoms && atoms is null
                ? around * Math.Max(hidden, 1)
                : Math.Max(bend / InterpolationDivisor, hidden * cell);
        return new Estimate(1 - atMost, blur + window.Noise(point + 1));

        double Smooth(long at) => total.AtMost(at) - (atoms?.AtMost(at) ?? 0);
    }

    private Estimate Refined(double step, double amount, Func<Window, Estimate> read)
    {
        var ladder = new List<Estimate>();
        var best = new Estimate(0.5, 0.5);
        IReadOnlyList<Blur> coarserBlurs = [];
        for (
            ;
            Cover(step, amount, ladder.Count < 3 ? Limits.MostGridPoints : MostPoints / 2)
                is { } window;
            step /= 2
        )
        {
            ladder.Add(read(window));
            if (ladder.Count >= 3)
            {
                // Beside an atom that no grid holds, the error never falls.
                best = Ladder
                    .WithError(ladder[^3], ladder[^2], ladder[^1])
                    .WithErrorAtLeast(Unrefined(window, coarserBlurs, ladder[^1].Value));
                bool isStuck =
                    window.Grid.Points > PatientPoints
                    && ladder[^1].Error > LeastProgress * ladder[^3].Error;
                double noise = window.Law.Total.Rounding(
                    window.Grid,
                    window.Law.Total.End - 1,
                    window.Beyond
                );
                if (
                    isStuck
                    || best.Error <= Math.Max(tolerance * best.Value, NoiseMultiple * noise)
                )
                {
                    break;
                }
            }

            coarserBlurs = window.Law.InnerBlurs;
        }

        return Clamped(best);
    }

    // An inner grid that stayed as it was has an error that no comparison shows.
    private static double Unrefined(
        Window window,
        IReadOnlyList<Blur> coarser,
        double probability
    ) => window.Law.InnerBlurs.Intersect(coarser).Sum(blur => blur.ProbabilityShift(probability));

    // A law that reaches past the amount, or that holds all the mass before it. Null if that takes
    // too many points.
    private Window? Cover(double step, double amount, int mostPoints)
    {
        double wanted = Math.Floor(amount / step) + 4;
        for (double points = Math.Min(wanted, FirstWindow); points <= mostPoints; )
        {
            Window window = On(Grid.ForPoint(step, (int)points, 1));
            LatticeLaw law = window.Law.Total;
            bool holdsAll = !law.IsRecursive && window.Beyond <= window.Noise(law.End - 1);
            if (law.End >= wanted || holdsAll)
            {
                // With less mass to wrap around, a weaker tilt magnifies less noise.
                return (!law.IsRecursive || law.TailError > 0) && window.Beyond < LittleBeyond
                    ? Retilted(window)
                    : window;
            }

            double missing = wanted - law.Start;
            points =
                law.IsRecursive || missing <= 2 * Leap * points
                    ? Math.Ceiling(Math.Max(missing, LeastGrowth * points))
                    : Leap * points;
        }

        return null;
    }

    private Window Retilted(Window window)
    {
        LatticeLaw law = window.Law.Total;
        Window gentler = On(
            Grid.ForPoint(
                window.Grid.Step,
                window.Grid.Points,
                Math.Max(window.Beyond, LeastBeyond)
            )
        );
        return gentler.Law.Total.End >= law.End ? gentler : window;
    }

    private Window On(Grid grid) => new(grid, model.LawOn(grid, workers));

    private sealed record Window(Grid Grid, IGridLaw Law)
    {
        public double Beyond => Math.Clamp(1 - Law.Total.AtMost(Law.Total.End - 1), 0, 1);

        public double Noise(long point) => Law.Total.Noise(Grid, point, Beyond);
    }
}
