using System.Runtime.CompilerServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.YearLosses;

/// <summary>
/// Chooses the rows of an Oasis table. Its positive sample ids are outcomes, and the others are
/// statistics of them. A table of means has each row once for every sample type.
/// </summary>
internal sealed class YearSamples
{
    private const int MeanId = -1;
    private const int SampledMeans = 2;
    private const int AnalyticMeans = 1;

    private static readonly Bounds SampleId = new(-1e6, 1e6, "a sample id");
    private static readonly Bounds SampleType = new(AnalyticMeans, SampledMeans, "a sample type");
    private static readonly Bounds Samples = new(1, 1e6, "a number of samples");

    private readonly TableReader table;
    private readonly YearLayout layout;
    private readonly YearLossModel message;
    private readonly Field at;
    private readonly int wantedType;

    // The table's where keeps one id, which then makes the only sample.
    private readonly bool isPicked;
    private readonly bool hasOutcomes;
    private int greatest = 1;

    public YearSamples(TableReader table, YearLayout layout, YearLossModel message, Field at)
    {
        (this.table, this.layout, this.message, this.at) = (table, layout, message, at);
        if (layout.Sample is { } ids)
        {
            isPicked = message.Losses.Where.Keys.Any(key =>
                key == "sample" || HeaderNames.Matches(table.Header, key).Contains(ids)
            );
            hasOutcomes = table.AnyRow(ids, cell => Ids.Bare(cell) is [>= '1' and <= '9', ..]);
        }

        if (layout.SampleType is { } types)
        {
            wantedType = table.AnyRow(types, cell => Ids.Bare(cell) is "2")
                ? SampledMeans
                : AnalyticMeans;
        }

        if (message.HasSamples && layout.Sample is null)
        {
            at["samples"].Report("only applies to a table with sample ids. Leave it out.");
        }
        else if (message.HasSamples)
        {
            at["samples"].Checked(message.Samples, Samples);
        }
    }

    /// <summary>After the last row: how many years each period makes.</summary>
    public int Count => message.HasSamples ? message.Samples : greatest;

    /// <summary>The current row's sample, from 0. Null for a row that is left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int? Read()
    {
        if (layout.SampleType is { } types && table.Whole(types, SampleType) != wantedType)
        {
            return LeaveOut("of another sample type");
        }

        if (layout.Sample is not { } ids || isPicked)
        {
            return 0;
        }

        int? id = table.Whole(ids, SampleId);
        if (!(id > 0))
        {
            return id == MeanId && !hasOutcomes ? 0 : LeaveOut("a statistic of the samples");
        }

        if (message.HasSamples && id > message.Samples)
        {
            table.Report(
                table.Line,
                table.Header[ids],
                $"{id} is beyond the {message.Samples} samples of {at["samples"].Path}. Raise "
                    + "that, or leave it out."
            );
        }

        greatest = Math.Max(greatest, id.Value);
        return id - 1;
    }

    /// <summary>Call after the last row.</summary>
    public void Finish()
    {
        if (isPicked && Count > 1)
        {
            at["samples"]
                .Report(
                    $"must be 1, since {at["losses"]["where"].Path} keeps one sample. Leave it out."
                );
        }

        if (layout.Sample is not null)
        {
            message.Samples = Count;
        }

        if (layout.SampleType is not null || (layout.Sample is not null && !hasOutcomes))
        {
            at.Source.Warn(
                WarningCode.LeftOut,
                $"{table.FileName} gives one figure for each event, such as its mean loss, so the "
                    + "spread of that loss is left out and the tail is likely to be too thin. A "
                    + "sample period loss table has it."
            );
        }
    }

    private int? LeaveOut(string reason)
    {
        table.Drop(reason);
        return null;
    }
}
