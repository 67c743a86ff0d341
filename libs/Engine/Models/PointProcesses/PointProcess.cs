using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Events;
using ShockPlatform.Engine.Models.CoupledCounts;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.PointProcesses;

/// <param name="OwnEvents">Their expected number within the horizon.</param>
internal sealed record ProcessLine(double OwnEvents, Season Season, LossSize Size);

/// <param name="SharedEvent">
/// Its number among the path's shared events, from 1; 0 for an own event.
/// </param>
internal readonly record struct DatedLoss(double Time, int Unit, double Loss, long SharedEvent);

/// <summary>
/// Dependent Poisson processes (Pfeifer and Neslehova, sections 4 and 5): thinned shared events
/// whose times a copula couples (method I), on top of own events whose counts another may couple
/// (method II).
/// </summary>
/// <param name="Coupled">Null if the own events are independent.</param>
internal sealed record PointProcess(
    double Horizon,
    ProcessLine[] Lines,
    SharedCounts Shared,
    Copula TimeCopula,
    CoupledCountsModel? Coupled
)
{
    // Costs in plain draws.
    private const int DrawsPerLoss = 50;
    private const int DrawsPerSharedTime = 30;
    private const double DrawsPerCount = 40.0;

    // A path's random streams.
    private const int SizeStream = -1;
    private const int OwnStream = -2;
    private const int SharedStream = -3;

    // Of the units' counts or times.
    private const int MostOnStack = 64;

    private readonly int[] keeping =
    [
        .. Enumerable.Range(0, Lines.Length).Where(j => Shared.Keep[j] > 0),
    ];

    public double ExpectedLosses =>
        Lines.Select((line, j) => line.OwnEvents + (Shared.Events * Shared.Keep[j])).Sum();

    public double DrawsPerPath =>
        (DrawsPerLoss * ExpectedLosses)
        + (DrawsPerSharedTime * Shared.Events * keeping.Length)
        + (DrawsPerCount * Lines.Length * (Coupled?.Periods.Length ?? 1));

    /// <summary>The count in a window is Poisson, so this is its variance too.</summary>
    public double Mean(CountWindow window) =>
        (Lines[window.Unit].OwnEvents + (Shared.Events * Shared.Keep[window.Unit]))
        * Lines[window.Unit].Season.Between(window.From / Horizon, window.To / Horizon);

    public double Correlation(CountWindow a, CountWindow b, CancellationToken cancellation)
    {
        double covariance =
            a.Unit == b.Unit
                ? Mean(a with { From = Math.Max(a.From, b.From), To = Math.Min(a.To, b.To) })
                : OfShared(a, b) + OfOwn(a, b, cancellation);
        return covariance / Math.Sqrt(Mean(a) * Mean(b));
    }

    /// <summary>Replaces the list's content with one path's losses, in no order of time.</summary>
    public void Draw(ulong seed, long path, List<DatedLoss> losses, CancellationToken cancellation)
    {
        losses.Clear();
        RandomStream sizes = new StreamFamily(seed, SizeStream).Of(path);
        RandomStream own = new StreamFamily(seed, OwnStream).Of(path);
        Span<long> counts =
            Lines.Length <= MostOnStack ? stackalloc long[Lines.Length] : new long[Lines.Length];
        int periods = Coupled?.Periods.Length ?? 1;
        for (int period = 0; period < periods; period++)
        {
            Coupled?.DrawCounts(period, ref own, counts);
            foreach ((int j, ProcessLine line) in Lines.Index())
            {
                (double from, double to) = (
                    line.Season.Until((double)period / periods),
                    line.Season.Until((period + 1.0) / periods)
                );
                for (
                    long left = Coupled is null
                        ? Variates.Poisson(ref own, line.OwnEvents)
                        : counts[j];
                    left > 0;
                    left--
                )
                {
                    losses.Add(
                        Loss(
                            j,
                            from + ((to - from) * own.NextUniform()),
                            0,
                            ref sizes,
                            cancellation
                        )
                    );
                }
            }
        }

        DrawShared(new StreamFamily(seed, SharedStream).Of(path), ref sizes, losses, cancellation);
    }

    private DatedLoss Loss(
        int unit,
        double share,
        long sharedEvent,
        ref RandomStream sizes,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        return new DatedLoss(
            Horizon * Lines[unit].Season.TimeOf(share),
            unit,
            Lines[unit].Size.Sample(1, ref sizes, cancellation),
            sharedEvent
        );
    }

    private void DrawShared(
        RandomStream stream,
        ref RandomStream sizes,
        List<DatedLoss> losses,
        CancellationToken cancellation
    )
    {
        Span<Chance> points =
            keeping.Length <= MostOnStack
                ? stackalloc Chance[keeping.Length]
                : new Chance[keeping.Length];
        long events = keeping.Length > 0 ? Variates.Poisson(ref stream, Shared.Events) : 0;
        for (long number = 1; number <= events; number++)
        {
            TimeCopula.Sample(keeping, ref stream, points);
            for (int i = 0; i < keeping.Length; i++)
            {
                if (stream.NextUniform() < Shared.Keep[keeping[i]])
                {
                    losses.Add(Loss(keeping[i], points[i].Below, number, ref sizes, cancellation));
                }
            }
        }
    }

    private Chance Point(int unit, double time) =>
        Chance.Of(Lines[unit].Season.Until(time / Horizon));

    private double OfShared(CountWindow a, CountWindow b) =>
        Shared.Events
        * Shared.Keep[a.Unit]
        * Shared.Keep[b.Unit]
        * TimeCopula
            .Margin(a.Unit, b.Unit)
            .Rectangle(
                Point(a.Unit, a.From),
                Point(a.Unit, a.To),
                Point(b.Unit, b.From),
                Point(b.Unit, b.To)
            );

    private double OfOwn(CountWindow a, CountWindow b, CancellationToken cancellation)
    {
        double[] covariances = Coupled?.CountCovariances(a.Unit, b.Unit, cancellation) ?? [];
        return covariances
            .Select(
                (covariance, period) =>
                    covariance == 0 ? 0 : covariance * Share(a, period) * Share(b, period)
            )
            .Sum();

        // Of a period's events, those that fall in the window.
        double Share(CountWindow window, int period)
        {
            (double from, double to) = (
                (double)period / covariances.Length,
                (period + 1.0) / covariances.Length
            );
            Season season = Lines[window.Unit].Season;
            return season.Between(
                    Math.Max(from, window.From / Horizon),
                    Math.Min(to, window.To / Horizon)
                ) / season.Between(from, to);
        }
    }
}
