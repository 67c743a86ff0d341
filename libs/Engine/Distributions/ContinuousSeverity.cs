using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// A severity with a density, discretised through closed forms for the integral of its survival
/// function.
/// </summary>
internal abstract class ContinuousSeverity : Severity
{
    public sealed override IReadOnlyList<double> Atoms => [];

    /// <summary>A typical claim, where the closed forms fail and a quadrature must serve.</summary>
    protected virtual double? PanelScale => null;

    /// <summary>E[min(X, x)].</summary>
    public abstract double LimitedMean(double x);

    /// <summary>E[max(X - x, 0)]. Called only when the mean is finite.</summary>
    public abstract double StopLoss(double x);

    public sealed override double Integral(double from, double to) =>
        PanelScale is { } typical && double.IsFinite(to)
            ? IntegralByPanels(from, to, typical)
            : new RunningIntegral(this).Over(from, to);

    public sealed override SurvivalIntegral IntegralsInTurn()
    {
        var running = new RunningIntegral(this);
        return PanelScale is null ? (from, to) => running.Over(from, to) : Integral;
    }

    public override void Discretise(double step, Span<double> survival)
    {
        double half = Cumulants.Mean / 2;
        double below = 0;
        int k = 0;
        for (; k < survival.Length && below < half; k++)
        {
            double next = LimitedMean((k + 1) * step);
            survival[k] = (next - below) / step;
            below = next;
        }

        if (k < survival.Length)
        {
            DiscretiseTail(step, k, survival[k..]);
        }
    }

    /// <summary>The cells from one on, as differences of stop-loss premiums.</summary>
    protected virtual void DiscretiseTail(double step, int first, Span<double> survival)
    {
        var stopLosses = new GridStopLosses(this, step, first);
        double above = stopLosses.Next();
        int k = 0;
        for (; k < survival.Length && above > NegligibleSurvival * step; k++)
        {
            double next = stopLosses.Next();
            survival[k] = (above - next) / step;
            above = next;
        }

        survival[k..].Clear();
    }
}
