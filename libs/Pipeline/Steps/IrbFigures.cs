using System.Runtime.InteropServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Models.Credit;
using ShockPlatform.Pipeline.Resolving;
using static ShockPlatform.Pipeline.Artifacts.Figures;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>The Basel IRB capital of a credit book, in total and by group.</summary>
internal static class IrbFigures
{
    private const int MostListed = 1000;
    private const string ByClass = "assetClass";

    /// <summary>Null unless the model is a credit book.</summary>
    public static IrbCapital? Of(ResolvedJob job, Result result, Workers workers)
    {
        if (job.Named.Exposures is not { } book)
        {
            return null;
        }

        var terms = IrbTerms.Of(job.Job.Capital, new JobSource("the resolved job").Root);
        IrbRow[] rows =
        [
            .. Enumerable.Range(0, book.Tape.Rows).Select(row => terms.Row(book, row)),
        ];
        workers.Cancellation.ThrowIfCancellationRequested();
        WarnOfDefaults(book.Tape, result);
        IrbGroup total = Groups(rows, _ => 0, _ => "")[0];
        return new IrbCapital
        {
            Maturity = terms.Maturity,
            Capital = total.Capital.Clone(),
            RiskWeightedAssets = total.RiskWeightedAssets.Clone(),
            Details = book.Tape.Sources.Count == 0 ? Details(book.Tape, rows, total) : null,
        };
    }

    private static IrbDetails Details(LoanTape tape, IrbRow[] rows, IrbGroup total) =>
        new()
        {
            Total = total,
            Groupings =
            {
                new IrbGrouping
                {
                    Column = ByClass,
                    Groups =
                    {
                        Groups(
                            rows,
                            row => (int)rows[row].AssetClass,
                            kind => AssetClasses.NameOf((AssetClass)kind)
                        ),
                    },
                },
                tape
                    .Labels.Where(labels => Spelling.Bare(labels.Column) != Spelling.Bare(ByClass))
                    .Select(labels => new IrbGrouping
                    {
                        Column = labels.Column,
                        Groups =
                        {
                            Groups(rows, row => labels.Codes[row], code => labels.Values[code]),
                        },
                    }),
            },
            PdsFloored = rows.Count(row => row.IsPdFloored),
            LgdsFloored = rows.Count(row => row.IsLgdFloored),
        };

    private static IrbGroup[] Groups(
        IrbRow[] rows,
        Func<int, int> groupOf,
        Func<int, string> nameOf
    )
    {
        var sums = new Dictionary<int, Sums>();
        for (int row = 0; row < rows.Length; row++)
        {
            ref Sums sum = ref CollectionsMarshal.GetValueRefOrAddDefault(
                sums,
                groupOf(row),
                out _
            );
            sum.Exposure.Add(rows[row].Exposure);
            sum.ExpectedLoss.Add(rows[row].ExpectedLoss);
            sum.Capital.Add(rows[row].Capital);
        }

        return
        [
            .. sums.OrderByDescending(group => group.Value.Capital.Value)
                .Take(MostListed)
                .Select(group => GroupOf(nameOf(group.Key), group.Value)),
        ];
    }

    private static IrbGroup GroupOf(string name, Sums sums)
    {
        double assets = BaselIrb.AssetsPerCapital * sums.Capital.Value;
        return new IrbGroup
        {
            Name = name,
            Exposure = Exact(sums.Exposure.Value),
            ExpectedLoss = Exact(sums.ExpectedLoss.Value),
            Capital = Exact(sums.Capital.Value),
            RiskWeightedAssets = Exact(assets),
            RiskWeight = Exact(sums.Exposure.Value > 0 ? assets / sums.Exposure.Value : 0),
        };

        static Figure Exact(double value) => ToFigure(Estimate.FromFormula(value));
    }

    private static void WarnOfDefaults(LoanTape tape, Result result)
    {
        int unknown = Enumerable
            .Range(0, tape.Rows)
            .Count(row =>
                tape.IsInDefault(tape.ObligorOf(row))
                && (tape.BestEstimates.Count == 0 || double.IsNaN(tape.BestEstimates[row]))
            );
        if (unknown > 0)
        {
            result.Warn(
                WarningCode.Assumed,
                $"{unknown:N0} of the loans are in default with no bestEstimate, so Basel IRB "
                    + "takes their whole LGD as expected loss, which needs no capital."
            );
        }
    }

    private struct Sums
    {
        public CompensatedSum Exposure;
        public CompensatedSum ExpectedLoss;
        public CompensatedSum Capital;
    }
}
