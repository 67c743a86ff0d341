namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>The allowances in the standard errors of VaR and expected shortfall.</summary>
internal abstract class ErrorRule
{
    /// <summary>
    /// For the errors in a result. A tail of some hundred trials gives standard errors that are
    /// uncertain themselves, and low when the figure is. With these allowances a 95% interval holds
    /// the truth 95 times in 100.
    /// </summary>
    public static ErrorRule Stated { get; } = new SmallSample();

    /// <summary>
    /// For the rounds towards a target error. It must never change, or a released job would stop at
    /// other trials.
    /// </summary>
    public static ErrorRule Stopping { get; } = new OneMoreLoss();

    /// <param name="rankDeviation">The standard deviation of the quantile's rank.</param>
    public abstract double QuantileWidening(double rankDeviation);

    /// <summary>
    /// The variance of expected shortfall counts one more trial than was seen, with this excess
    /// over VaR.
    /// </summary>
    public abstract double UnseenExcess(double worst, double quantile, double oneLoss);

    /// <summary>What that trial adds where the tail shows no spread at all.</summary>
    public abstract double UnseenLoss(double oneLoss, double deviation);

    /// <summary>
    /// Whether the error of a quantile on an atom reaches for the losses beyond the atom's edge.
    /// </summary>
    public abstract bool LooksPastAtoms { get; }

    /// <summary>
    /// That variance is taken from a quantile this many ranks lower. Just under a limit, a sample
    /// that is too high shows almost no spread.
    /// </summary>
    public abstract int RanksLowered(double rankDeviation);

    private sealed class SmallSample : ErrorRule
    {
        // Totals that are closer than this share differ only by the order of their sums.
        private const double Dust = 1e-12;

        // The error of VaR rests on about three spacings for each deviation of its rank. Student's
        // law with that many degrees of freedom has its 97.5% point at 1.96 (1 + 1.2 / degrees).
        private const double StudentExcess = 0.4;

        public override double QuantileWidening(double rankDeviation) =>
            1 + (StudentExcess / Math.Max(rankDeviation, 1));

        public override int RanksLowered(double rankDeviation) => (int)rankDeviation;

        public override bool LooksPastAtoms => true;

        // A year that breaks through a layer goes beyond it by many claims.
        public override double UnseenLoss(double oneLoss, double deviation) =>
            double.IsFinite(deviation) ? Math.Max(oneLoss, deviation) : oneLoss;

        // As bad as the worst, where the tail shows any spread.
        public override double UnseenExcess(double worst, double quantile, double oneLoss) =>
            worst - quantile > Dust * Math.Abs(worst) ? worst - quantile : oneLoss;
    }

    private sealed class OneMoreLoss : ErrorRule
    {
        public override double QuantileWidening(double rankDeviation) => 1;

        public override int RanksLowered(double rankDeviation) => 0;

        public override bool LooksPastAtoms => false;

        public override double UnseenLoss(double oneLoss, double deviation) => oneLoss;

        public override double UnseenExcess(double worst, double quantile, double oneLoss) =>
            oneLoss;
    }
}
