using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Methods.Analytic;

/// <summary>
/// One law on three grids, each with half the step of the one before, and the errors that they show
/// together.
/// </summary>
internal sealed record Ladder(GridReading Coarse, GridReading Middle, GridReading Fine)
{
    // A quantile nearer than this to the grid's zero is not resolved, whatever the grids say.
    private const int LeastPointsToQuantile = 16;

    // Probabilities are compared up to two coarse steps from the quantile, so a smaller doubt may
    // only be its own blur.
    private const int StepsOfOwnBlur = 3;

    // The ratio of two changes is held between these, and the series' sum gets this margin.
    private const double SlowestFall = 1.25;
    private const double FastestFall = 2.5;
    private const double Margin = 1.5;

    /// <summary>
    /// The changes still to come are taken as a geometric series. They fall fourfold for a smooth
    /// law, where the last change is three times the error, but only by sqrt(2) while claims are
    /// far smaller than the step. The change before guards against two grids that agree by chance.
    /// </summary>
    public static Estimate WithError(Estimate coarse, Estimate middle, Estimate fine)
    {
        if (double.IsInfinity(fine.Value))
        {
            return fine;
        }

        double before = Math.Abs(middle.Value - coarse.Value);
        double last = Math.Abs(fine.Value - middle.Value);
        double toCome =
            last == 0
                ? 0
                : Margin * last / (Math.Clamp(before / last, SlowestFall, FastestFall) - 1);
        return fine with { Error = fine.Error + Math.Max(toCome, before / 4) };
    }

    public Ladder Then(GridReading finer) => new(Middle, Fine, finer);

    public bool Settles(double level, double tolerance)
    {
        TailCut cut = Fine.At(level).Cut;
        return (cut.IsAtom || cut.Point >= LeastPointsToQuantile)
            && Figures(level).RelativeError <= tolerance;
    }

    /// <summary>
    /// The finest grid's figures. Each error is the largest that three separate checks find.
    /// </summary>
    public LevelFigures Figures(double level)
    {
        LevelFigures coarse = Coarse.At(level).Figures;
        LevelFigures middle = Middle.At(level).Figures;
        LevelReading fine = Fine.At(level);
        Estimate valueAtRisk = WithError(
            coarse.ValueAtRisk,
            middle.ValueAtRisk,
            fine.Figures.ValueAtRisk
        );
        Estimate shortfall = WithError(
            coarse.ExpectedShortfall,
            middle.ExpectedShortfall,
            fine.Figures.ExpectedShortfall
        );
        Doubt moving = MovingProbabilities(fine);
        Doubt blur = Fine.BlurDoubt(fine);
        valueAtRisk = valueAtRisk.WithErrorAtLeast(Math.Max(moving.ValueAtRisk, blur.ValueAtRisk));
        shortfall = shortfall.WithErrorAtLeast(
            Math.Max(moving.ExpectedShortfall, blur.ExpectedShortfall)
        );
        bool isTailUnresolved = shortfall.Value - valueAtRisk.Value < Middle.Grid.Step;
        return new LevelFigures(
            level,
            valueAtRisk,
            isTailUnresolved ? shortfall.WithErrorAtLeast(valueAtRisk.Error) : shortfall
        );
    }

    // A quantile on an atom or a narrow peak stands still while the probability on either side of
    // it is moving.
    private Doubt MovingProbabilities(LevelReading fine)
    {
        double level = fine.Figures.Level;
        double step = Coarse.Grid.Step;
        double position = fine.Figures.ValueAtRisk.Value / step;
        double below = ProbabilityError((Math.Floor(position) - 1) * step);
        double above = ProbabilityError((Math.Ceiling(position) + 1) * step);
        double doubt = Fine.QuantileDoubt(level, below, above);
        if (!fine.Cut.IsAtom && doubt <= StepsOfOwnBlur * step)
        {
            return default;
        }

        double shareOfTail = Math.Min(Math.Max(below, above) / (1 - level), 1);
        return new Doubt(doubt, doubt * shareOfTail);
    }

    private double ProbabilityError(double amount)
    {
        if (
            Coarse.AtMost(amount) is not { } coarse
            || Middle.AtMost(amount) is not { } middle
            || Fine.AtMost(amount) is not { } fine
        )
        {
            return 0;
        }

        return WithError(
            new Estimate(coarse, 0),
            new Estimate(middle, 0),
            new Estimate(fine, 0)
        ).Error;
    }
}

/// <summary>The errors that one check finds at a level.</summary>
internal readonly record struct Doubt(double ValueAtRisk, double ExpectedShortfall);
