using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// A tilted common shock model is another one, with more events, likelier hits and larger losses.
/// </summary>
internal static class TiltedShocks
{
    public static string? Obstacle(ShockBook book)
    {
        if (book.CouplesLosses)
        {
            return "Losses that a copula couples cannot be tilted.";
        }

        bool serves =
            book.Events.IsCertain
            && book.Active.All(stream =>
                stream.Hits.All(hit => hit.Size.Scale == 0 || Tilting.Serves(hit.Size.Law))
            );
        return serves
            ? null
            : $"{Tilting.Obstacle} An event table must have no secondary uncertainty.";
    }

    /// <summary>ln E[exp(theta total)].</summary>
    public static double LogMoment(ShockBook book, double theta) =>
        book.Horizon
        * (
            book.Active.Sum(stream => stream.Rate * Growth(stream, theta))
            + book.Events.Growth(theta)
        );

    public static ShockBook Of(ShockBook book, double theta)
    {
        var sizes = new Dictionary<LossSize, LossSize>();
        return book with
        {
            Streams = Array.ConvertAll(book.Streams, stream =>
                stream.Rate > 0 ? Of(stream, theta, Tilted) : stream
            ),
            Events = book.Events.Tilted(theta),
        };

        LossSize Tilted(LossSize size)
        {
            if (size.IsConstant)
            {
                return size;
            }

            return sizes.TryGetValue(size, out LossSize known)
                ? known
                : sizes[size] = size with { Law = Tilting.Of(size.Law, theta * size.Scale) };
        }
    }

    private static double Growth(Hit hit, double theta) =>
        hit.Size.Scale == 0 ? 0 : Tilting.Growth(hit.Size.Law, theta * hit.Size.Scale);

    // E[exp(theta loss)] - 1 for one event.
    private static double Growth(HitStream stream, double theta)
    {
        double log = 0;
        double mixed = 0;
        for (int i = 0; i < stream.Hits.Length; i++)
        {
            Hit hit = stream.Hits[i];
            log +=
                hit.Count
                * Special.LogOnePlus(Growth(hit, theta) * (stream.IsNested ? 1 : hit.Probability));
            mixed += stream.IsNested ? stream.LastAt(i) * Special.ExpMinusOne(log) : 0;
        }

        return stream.IsNested ? mixed : Special.ExpMinusOne(log);
    }

    private static HitStream Of(HitStream stream, double theta, Func<LossSize, LossSize> tilted)
    {
        double scale = 1 + Growth(stream, theta);
        Hit[] hits = Array.ConvertAll(stream.Hits, hit => hit with { Size = tilted(hit.Size) });
        double log = stream.IsNested
            ? stream.Hits.Sum(hit => hit.Count * Special.LogOnePlus(Growth(hit, theta)))
            : 0;
        double reached = 0;
        for (int i = hits.Length - 1; i >= 0; i--)
        {
            double growth = Growth(stream.Hits[i], theta);
            double p = stream.Hits[i].Probability;
            reached += stream.IsNested ? stream.LastAt(i) * Math.Exp(log) / scale : 0;
            log -= hits[i].Count * Special.LogOnePlus(growth);
            double raised = stream.IsNested ? reached : p * (1 + growth) / (1 + (p * growth));
            hits[i] = hits[i] with { Probability = p == 1 ? 1 : Math.Min(raised, 1) };
        }

        return stream with
        {
            Rate = stream.Rate * scale,
            Hits = hits,
        };
    }
}
