using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Uncertainty;

/// <summary>
/// The settings of parameterUncertainty, and the steps and jobs that follow from them.
/// </summary>
internal static class DrawPlan
{
    private const int DefaultDraws = 200;
    private const double DefaultConfidence = 0.9;

    // Enough steps to fill many workers, and not so many that their messages cost more than their
    // work.
    private const int LeastDrawsPerStep = 10;
    private const int MostSteps = 100;

    // The draws differ by far more than this.
    private const double Tolerance = 1e-3;

    private const int TailTrials = 200;
    private const long LeastDefaultTrials = 1 << 14;
    private const long MostDefaultTrials = 1 << 20;

    // A model's most points are some seconds of work, and a draw takes a few thousand. So its grids
    // cost as many random draws as this over those points.
    private const double GridCost = 4e12;

    // The same for the integrals of a copula, and of a severity contagion.
    private const double DearGridCost = 3e8;
    private const double ScalingCost = 5e7;

    private static readonly Bounds Draws = new(20, 10_000, "a number of draws");
    private static readonly Bounds Confidence = new(0.5, 0.999, "a probability");
    private static readonly Bounds Trials = new(1000, 1e7, "a number of trials");

    /// <summary>Fills in the defaults.</summary>
    /// <param name="job">With its levels resolved.</param>
    public static void Check(Job job, Field at)
    {
        if (job.ParameterUncertainty is not { } settings)
        {
            return;
        }

        FaultMark since = at.Mark();
        settings.Draws = settings.HasDraws ? settings.Draws : DefaultDraws;
        settings.Confidence = settings.HasConfidence ? settings.Confidence : DefaultConfidence;
        settings.Trials = settings.HasTrials
            ? settings.Trials
            : (long)
                Math.Clamp(
                    Math.Round(TailTrials / (1 - job.Levels[^1])),
                    LeastDefaultTrials,
                    MostDefaultTrials
                );
        at["draws"].Checked(settings.Draws, Draws);
        at["confidence"].Checked(settings.Confidence, Confidence);
        at["trials"].Checked(settings.Trials, Trials);

        // The least draw lies above a further one once in one more than their number.
        double needed = Math.Ceiling(Lattice.Snap(2 / (1 - settings.Confidence))) - 1;
        if (since.IsClean && settings.Draws < needed)
        {
            at["draws"]
                .Report(
                    $"{settings.Draws} draws do not reach the ends of an interval of confidence "
                        + $"{settings.Confidence}. Give at least {needed}."
                );
        }
    }

    public static int StepsOf(ParameterUncertainty? settings) =>
        settings is null ? 0 : Math.Min(settings.Draws / LeastDrawsPerStep, MostSteps);

    /// <summary>
    /// Whatever the job's method, a draw is solved on grids, unless those take integrals that cost
    /// more than its trials.
    /// </summary>
    public static bool IsSimulated(ILossModel model, Model message, long trials)
    {
        if (model.Analytic.Value is not { } analytic)
        {
            return true;
        }

        double gridCost = analytic switch
        {
            { Support: { IsDiscrete: true, HasLattice: true } } => 0,
            { HasDearGrids: true } => DearGridCost,
            { MostPoints: < Limits.MostGridPoints } => GridCost / analytic.MostPoints,
            _ => 0,
        };
        double scalingCost = message.Collective?.SeverityContagion is null ? 0 : ScalingCost;
        return model.DrawsPerTrial * trials < gridCost + scalingCost;
    }

    /// <summary>About how many the simulations of all draws take.</summary>
    public static double RandomDraws(
        ParameterUncertainty? settings,
        ILossModel fitted,
        Model message
    ) =>
        settings is null || !IsSimulated(fitted, message, settings.Trials)
            ? 0
            : fitted.DrawsPerTrial * settings.Trials * settings.Draws;

    public static IEnumerable<int> DrawsOfStep(ParameterUncertainty settings, int step)
    {
        int FirstOf(int one) => one * settings.Draws / StepsOf(settings);
        return Enumerable.Range(FirstOf(step), FirstOf(step + 1) - FirstOf(step));
    }

    /// <summary>
    /// A draw has a seed of its own, so that the noise of its simulation averages out over the
    /// draws.
    /// </summary>
    public static Job JobOf(Job calibration, Model model, ulong seed) =>
        new()
        {
            Model = model,
            Horizon = calibration.Horizon,
            Levels = { calibration.Levels },
            Prices =
            {
                calibration.Prices.ToDictionary(price => price.Key, price => price.Value.Clone()),
            },
            Analytic = new() { Tolerance = Math.Max(calibration.Analytic.Tolerance, Tolerance) },
            Simulation = new() { Trials = calibration.ParameterUncertainty.Trials, Seed = seed },
        };
}
