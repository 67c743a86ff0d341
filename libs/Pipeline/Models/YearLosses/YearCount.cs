using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.YearLosses;

/// <summary>
/// How many years a table stands for: as the job says, or as the rows' one weight does.
/// </summary>
internal sealed class YearCount(
    TableReader table,
    YearLayout layout,
    YearLossModel message,
    Field at
)
{
    // Oasis prints its weights with six decimals.
    private const double PrintedRounding = 5e-7;
    private const int PrintedLength = 8;

    // A weight that a program printed in single precision.
    private const double WeightDust = 2e-7;

    // A weight with two digits or fewer could stand for quite another number of periods.
    private const double RoughWeight = 1e-4;

    private string? weightText;
    private double weight;
    private bool hasOtherWeight;

    public static Bounds Years { get; } = new(2, 20_000_000, "a number of years");

    /// <summary>Checks that the current row has the weight of all the others.</summary>
    public void ReadWeight()
    {
        if (
            layout.Weight is not { } column
            || (weightText is not null && table.Text(column).SequenceEqual(weightText))
        )
        {
            return;
        }

        string text = table.Text(column).ToString();
        double own = text.Equals("nan", StringComparison.OrdinalIgnoreCase)
            ? 0
            : table.Number(column, Bounds.Probability);
        if (weightText is null)
        {
            (weightText, weight) = (text, own);
        }
        else if (Math.Abs(own - weight) > WeightDust * weight && !hasOtherWeight)
        {
            hasOtherWeight = true;
            table.Report(
                table.Line,
                table.Header[column],
                $"{own} differs from the first row's {weight}, and the years must be equally "
                    + "likely. Export them with equal weights. If it is no weight, list it in "
                    + $"{at["losses"]["ignore"].Path}."
            );
        }
    }

    /// <summary>After the last row: the number of periods, or null after a fault.</summary>
    public int? Periods(int samples)
    {
        if (message.HasYears)
        {
            return FromJob(samples);
        }

        if (FromWeight() is not { } periods)
        {
            string cause =
                weight > 0
                    ? $"the weight {weightText} is too rounded to give it"
                    : "the table does not state it";
            string counted = samples > 1 ? $"periods times the {samples} samples" : "years";
            at["years"]
                .Report(
                    $"is missing, and {cause}. Give the number of {counted}, those with no loss "
                        + "included."
                );
            return null;
        }

        if (double.IsNaN(at["years"].Checked(periods * samples, Years)))
        {
            return null;
        }

        if (weight < RoughWeight && weightText?.Length == PrintedLength)
        {
            at.Source.Note(
                $"The weight {weightText} in {table.FileName} is taken for {periods:N0} periods. "
                    + $"If it was rounded, set {at["years"].Path}."
            );
        }

        message.Years = (long)periods * samples;
        return (int)periods;
    }

    private int? FromJob(int samples)
    {
        long periods = message.Years / samples;
        bool fitsWeight = !(weight > 0) || (periods > 0 && Fits(periods));
        if (message.Years % samples == 0 && fitsWeight)
        {
            return (int)periods;
        }

        string each = samples > 1 ? $" Each of a period's {samples} samples is a year." : "";
        at["years"]
            .Report(
                fitsWeight
                    ? $"{message.Years:N0} is no multiple of the samples.{each} Give the periods "
                        + "times the samples."
                    : $"{message.Years:N0} does not fit the table's weight {weightText}, which "
                        + $"stands for about {samples / weight:N0} years.{each} Give that number, "
                        + "or leave it out."
            );
        return null;
    }

    private double? FromWeight()
    {
        if (!(weight > 0))
        {
            return null;
        }

        double nearest = Math.Round(1 / weight);
        bool isExact = Math.Abs((nearest * weight) - 1) <= WeightDust;
        bool isAlone = Fits(nearest) && !Fits(nearest - 1) && !Fits(nearest + 1);
        return isExact || isAlone ? nearest : null;
    }

    private bool Fits(double periods) =>
        Math.Abs((1 / periods) - weight) <= PrintedRounding + (WeightDust * weight);
}
