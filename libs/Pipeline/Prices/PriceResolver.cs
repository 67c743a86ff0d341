using System.Runtime.CompilerServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Prices;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Prices;

/// <summary>Checks a job's prices, and adds them to what its model gives.</summary>
internal static class PriceResolver
{
    private const int MostPrices = 50;

    // What a simulated allocation may hold: 1 GB.
    public static readonly long MostSimulatedPremiums =
        1_000_000_000 / SampleAllocator.BytesPerUnit;

    private static readonly Bounds Return = new(0, 1, "a yearly return");

    public static NamedModel Resolve(Job job, NamedModel named, Field root)
    {
        if (job.Prices.Count == 0)
        {
            return named;
        }

        Field at = root["prices"];
        Check(job, at);
        CheckSize(job, named, at);

        // A step's result and its attachment share one computation.
        var computed = new ConditionalWeakTable<AnswerContext, NamedPrice[]>();
        var writer = new PriceWriter(named);
        return named with
        {
            Additions =
            [
                .. named.Additions,
                new Addition("prices", (result, context) => writer.Add(Prices(context), result)),
            ],
            Attachments =
            [
                .. named.Attachments,
                new Attachment("prices.csv", (stream, context) =>
                    writer.WriteCsv(Prices(context), stream)
                ),
            ],
        };

        NamedPrice[] Prices(AnswerContext context) =>
            computed.GetValue(context, _ =>
                new JobPrices(context.InPlaceOfGrids ?? job, named, at, context).All()
            );
    }

    /// <summary>The checks that need no model. The job's levels must be resolved.</summary>
    public static void Check(Job job, Field at)
    {
        if (job.Prices.Count > MostPrices)
        {
            at.Report($"has {job.Prices.Count:N0} entries, past the limit of {MostPrices}.");
        }

        foreach ((string name, Price price) in job.Prices)
        {
            Check(price, job.Levels[^1], at[name]);
        }
    }

    private static void Check(Price price, double topLevel, Field at)
    {
        price.AssetLevel = price.HasAssetLevel ? price.AssetLevel : topLevel;
        at["assetLevel"].Checked(price.AssetLevel, Bounds.Level);
        if (at["distortion"].Known(price.Distortion) == PriceDistortion.Unspecified)
        {
            at["distortion"]
                .Report(
                    "is missing. Give proportionalHazard, wang, dual, tailValueAtRisk or "
                        + "costOfCapital."
                );
        }

        if (price.HasParameter == price.HasTargetReturn)
        {
            at.Report(
                $"has {(price.HasParameter ? "both a parameter and" : "neither a parameter nor")} "
                    + "a targetReturn. Give one of them."
            );
        }
        else if (price.HasParameter)
        {
            CheckParameter(price, at["parameter"]);
        }
        else if (price.TargetReturn < 0)
        {
            at["targetReturn"]
                .Report(
                    $"no parameter reaches {price.TargetReturn}, since a premium is at least the "
                        + $"expected loss. Give {Return.Description}."
                );
        }
        else
        {
            at["targetReturn"].Checked(price.TargetReturn, Return);
        }
    }

    // Outside these ranges g would not be concave, and would charge less than the expected loss.
    private static void CheckParameter(Price price, Field at)
    {
        if (price is { Distortion: PriceDistortion.ProportionalHazard, Parameter: > 1 })
        {
            at.Report(
                $"{price.Parameter} is not allowed. Give the exponent, which is at most 1. If "
                    + $"{price.Parameter} is an index of risk aversion, write "
                    + $"{1 / price.Parameter:G12}."
            );
            return;
        }

        Bounds? bounds = price.Distortion switch
        {
            PriceDistortion.ProportionalHazard => new(1e-6, 1, "an exponent"),
            PriceDistortion.Wang => new(0, 20, "a shift"),
            PriceDistortion.Dual => new(1, 1e12, "an exponent"),
            PriceDistortion.TailValueAtRisk => new(0, Limits.MostLevel, "a level"),
            PriceDistortion.CostOfCapital => Return,
            _ => null,
        };
        if (bounds is not null)
        {
            at.Checked(price.Parameter, bounds);
        }
    }

    private static void CheckSize(Job job, NamedModel named, Field at)
    {
        long rows = (long)job.Prices.Count * named.UnitNames.Count;
        bool isOnGrids = job.Method != Method.Simulation && named.Model.Years is null;
        double most = isOnGrids ? CsvExport.MostRows : MostSimulatedPremiums;
        if (rows > most)
        {
            at.Report(
                $"would give {rows:N0} premiums of units, past the limit of {most:N0}. Ask for "
                    + "fewer prices."
            );
        }
    }
}
