using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Pipeline.Faults;
using UnitMessage = ShockPlatform.Contracts.V1.CollectiveUnit;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>One layer of a unit.</summary>
/// <param name="Name">Empty for a unit's only layer.</param>
/// <param name="Cover">What it pays, less any reinstatement premiums that the job prices.</param>
/// <param name="Recovery">What it pays before them.</param>
/// <param name="Reinstated">The reinstatement premiums for a premium of 1. Null without reinstatements.</param>
internal sealed record ResolvedLayer(string Name, Cover Cover, Cover Recovery, Cover? Reinstated);

internal static class LayerResolver
{
    private const int MostLayers = 50;
    private const int MostReinstatements = 100;

    private static readonly Bounds Rate = new(0, 10, "a share of the premium");

    /// <summary>None if the unit has no layer, or after a fault.</summary>
    public static ResolvedLayer[] Resolve(UnitMessage unit, Field at)
    {
        bool hasOwn = unit.OccurrenceLayer is not null || unit.AggregateLayer is not null || unit.Reinstatements is not null;
        if (hasOwn && unit.Layers.Count > 0)
        {
            at["layers"].Report("cannot stand beside the unit's own occurrenceLayer, aggregateLayer or reinstatements. Move those into one of the layers.");
        }

        if (unit.Layers.Count > MostLayers)
        {
            at["layers"].Report($"has {unit.Layers.Count:N0} entries, past the limit of {MostLayers}.");
            return [];
        }

        UniqueNames.Of(unit.Layers.Select(layer => layer.Name), at["layers"]);
        ResolvedLayer?[] layers = hasOwn
            ? [Resolve("", unit.OccurrenceLayer, unit.AggregateLayer, unit.Reinstatements, at)]
            : [.. unit.Layers.Select((layer, i) => Resolve(layer.Name, layer.OccurrenceLayer, layer.AggregateLayer, layer.Reinstatements, at["layers"][i]))];
        return [.. layers.OfType<ResolvedLayer>()];
    }

    /// <summary>The covers that make up the unit's loss in a view.</summary>
    public static Cover[] Covers(ResolvedLayer[] layers, View view, Field at)
    {
        Cover[] covers = [.. layers.Select(layer => layer.Cover)];
        if (view == View.Gross || layers.Length == 0)
        {
            return [view == View.Ceded ? Cover.Whole.Times(0) : Cover.Whole];
        }

        if (view != View.Net)
        {
            return covers;
        }

        Cover[]? net = Cover.Net(covers);
        if (net is null)
        {
            at["layers"].Report("can pay more than the loss, so there is no net view. Let the layers lie above each other, or lower their shares.");
        }

        return net ?? covers;
    }

    private static ResolvedLayer? Resolve(string name, Layer? occurrence, Layer? aggregate, Reinstatements? reinstatements, Field at)
    {
        long faults = at.Source.Faults.Count;
        Terms each = Resolve(occurrence, at["occurrenceLayer"]);
        Terms yearly = Resolve(aggregate, at["aggregateLayer"]);
        if (each == Terms.None && yearly == Terms.None && (occurrence ?? aggregate) is not null)
        {
            at.Source.Warnings.Add($"The layer at {at.Path} has no attachment, limit or share, so it pays every claim in full.");
        }

        if (reinstatements is not null)
        {
            Check(reinstatements, each, yearly, at);
        }

        if (at.Source.Faults.Count > faults)
        {
            return null;
        }

        double cover = each.Limit * each.Share;
        var recovery = new Cover(each.Payout, (reinstatements is null ? yearly : yearly with { Limit = (reinstatements.Rates.Count + 1) * cover }).Payout);
        if (reinstatements is null)
        {
            return new ResolvedLayer(name, recovery, recovery, null);
        }

        // Each reinstatement is paid in proportion to the cover that it restores.
        var premiums = Payout.Sum(reinstatements.Rates.Select((rate, k) => Payout.Layer(yearly.Attachment + (k * cover), cover, rate / cover)));
        if (!recovery.Annual.Covers(premiums.Times(reinstatements.Premium)))
        {
            at["reinstatements"]["premium"].Report($"{reinstatements.Premium} makes a reinstatement cost more than the {cover * yearly.Share:G12} that it restores.");
        }

        return new ResolvedLayer(name, recovery with { Annual = recovery.Annual.Less(premiums.Times(reinstatements.Premium)) }, recovery, recovery with { Annual = premiums });
    }

    private static void Check(Reinstatements reinstatements, Terms each, Terms yearly, Field at)
    {
        Field field = at["reinstatements"];
        if (double.IsInfinity(each.Limit) || each.Share == 0)
        {
            field.Report("need an occurrenceLayer with a limit and a positive share, which is the cover that they restore.");
        }

        if (double.IsFinite(yearly.Limit))
        {
            at["aggregateLayer"]["limit"].Report("cannot stand beside reinstatements, which set the aggregate limit. Leave it out.");
        }

        if (reinstatements.Rates.Count > MostReinstatements)
        {
            field["rates"].Report($"has {reinstatements.Rates.Count:N0} entries, past the limit of {MostReinstatements}.");
        }

        foreach ((int k, double rate) in reinstatements.Rates.Index())
        {
            field["rates"][k].Checked(rate, Rate);
        }

        field["premium"].Checked(reinstatements.Premium, Bounds.Amount);
    }

    private static Terms Resolve(Layer? layer, Field at) => layer is null ? Terms.None : new Terms(
        at["attachment"].Checked(layer.Attachment, Bounds.Amount),
        layer.HasLimit ? at["limit"].Checked(layer.Limit, Bounds.Positive) : double.PositiveInfinity,
        layer.HasShare ? at["share"].Checked(layer.Share, new Bounds(1e-9, 1, "a share", AllowsZero: true)) : 1);

    private sealed record Terms(double Attachment, double Limit, double Share)
    {
        public static Terms None { get; } = new(0, double.PositiveInfinity, 1);

        public Payout Payout => Payout.Layer(Attachment, Limit, Share);
    }
}
