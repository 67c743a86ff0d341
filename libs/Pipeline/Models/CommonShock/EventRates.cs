using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>
/// The rates of one table's events: the job's, if it gives any, and else the table's own.
/// </summary>
internal sealed class EventRates(EventTable message, Dictionary<string, double>? listed, Field at)
{
    // Oasis prints rates with six decimals.
    private const int PrintedDecimals = 6;
    private const double Printed = 1e-6;

    // Of the annual loss.
    private const double MostRoundingError = 0.01;

    private bool hasOwn;
    private bool hasAsked;
    private bool isPrinted = true;
    private int zeros;
    private double sumOfLosses;
    private double annualLoss;

    public bool IsGiven => message.RateSourceCase != EventTable.RateSourceOneofCase.None;

    /// <summary>Null after a fault.</summary>
    public static EventRates? Resolve(EventTable message, Field at, ModelScope scope)
    {
        if (message.HasRate)
        {
            at["rate"].Checked(message.Rate, Bounds.YearlyRate);
        }

        Dictionary<string, double>? listed = message.Rates is null
            ? null
            : scope.Tables.Read(message.Rates, at["rates"], table =>
                ReadList(table, scope.Cancellation)
            );
        return message.Rates is not null && listed is null
            ? null
            : new EventRates(message, listed, at);
    }

    /// <summary>
    /// That of the current row. NaN after a fault, and for a table that leaves its rates to the
    /// earlier ones.
    /// </summary>
    public double Read(TableReader table, EventLayout layout, double mean)
    {
        ReadOnlySpan<char> own = layout.Rate is { } column ? table.Text(column) : "";
        bool isBlank = own.IsEmpty || own.Equals("nan", StringComparison.OrdinalIgnoreCase);
        hasOwn |= !isBlank;
        if (IsGiven)
        {
            return listed is null ? message.Rate : Listed(table, layout.Id);
        }

        if (isBlank)
        {
            return layout.Rate is null ? double.NaN : Ask(table, layout);
        }

        double rate = table.Number(layout.Rate!.Value, Bounds.YearlyRate);
        int decimals = own.Length - own.IndexOfAny('.', ',') - 1;
        isPrinted &=
            decimals == PrintedDecimals
            || (HasOasisHeader(table, layout) && Math.Round(rate, PrintedDecimals) == rate);
        zeros += rate == 0 && mean > 0 ? 1 : 0;
        sumOfLosses += mean;
        annualLoss += rate * mean;
        return rate;
    }

    /// <summary>Call after the last row.</summary>
    public void Warn(TableReader table, EventLayout layout)
    {
        if (layout.Rate is not { } column || !hasOwn)
        {
            return;
        }

        string own = $"{Fault.Quote(table.Header[column])} of {table.FileName}";
        double doubt = Printed / 2 * sumOfLosses;
        if (IsGiven)
        {
            at.Source.Warn(
                WarningCode.NoEffect,
                $"The rates under {own} give way to {at[listed is null ? "rate" : "rates"].Path}. "
                    + $"To confirm that, list the column in {at["events"]["ignore"].Path}."
            );
        }
        else if (isPrinted && (zeros > 0 || doubt > MostRoundingError * annualLoss))
        {
            string effect =
                zeros > 0
                    ? $"{zeros:N0} events with a loss have the rate 0"
                    : $"the annual loss may be off by {doubt / annualLoss:P0}";
            at.Source.Warn(
                WarningCode.Approximated,
                $"The rates under {own} are rounded to six decimals, as Oasis writes them, so "
                    + $"{effect}. "
                    + $"Give the full rates in {at["rates"].Path}, or one for every event in "
                    + $"{at["rate"].Path}."
            );
        }
    }

    // A workbook or a Parquet file does not show how many decimals were printed.
    private static bool HasOasisHeader(TableReader table, EventLayout layout) =>
        table.Header[layout.Rate!.Value] == "EventRate";

    private static Dictionary<string, double>? ReadList(
        TableReader table,
        CancellationToken cancellation
    )
    {
        table.Columns.CheckRoles(["id", "rate"]);
        if (
            (
                table.Columns.Required(EventLayout.IdRole),
                table.Columns.Required(EventLayout.RateRole)
            )
            is not
            (int id, int rate)
        )
        {
            return null;
        }

        var rates = new Dictionary<string, double>();
        var lines = new Dictionary<string, int>();
        while (table.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            string key = Ids.Bare(table.Text(id)).ToString();
            rates[key] = table.Number(rate, Bounds.YearlyRate);
            if (!lines.TryAdd(key, table.Line))
            {
                table.Report(
                    table.Line,
                    table.Header[id],
                    $"{Fault.Quote(table.Text(id))} is repeated. Give each event one "
                        + $"rate.{table.RepeatAdvice(lines[key], table.Line)}"
                );
            }
        }

        table.Finish();
        return rates;
    }

    private double Listed(TableReader table, int id)
    {
        if (
            !listed!
                .GetAlternateLookup<ReadOnlySpan<char>>()
                .TryGetValue(Ids.Bare(table.Text(id)), out double rate)
        )
        {
            table.Report(
                table.Line,
                table.Header[id],
                $"{Fault.Quote(table.Text(id))} has no row in {at["rates"].Path}. Add one, with "
                    + "the rate 0 if it never happens."
            );
        }

        return rate;
    }

    // Every row would repeat this fault, so it is reported once.
    private double Ask(TableReader table, EventLayout layout)
    {
        if (!hasAsked)
        {
            hasAsked = true;
            table.Report(
                table.Line,
                table.Header[layout.Rate!.Value],
                $"holds no rate. Give a table of event ids and rates in {at["rates"].Path}, or "
                    + $"one rate for every event in {at["rate"].Path}."
            );
        }

        return double.NaN;
    }
}
