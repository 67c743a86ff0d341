using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Tables;

/// <summary>
/// Brings a table's amounts to one currency. A cell's currency is that of the currency column, else
/// its own, else its header's.
/// </summary>
internal sealed class Exchange
{
    private readonly TableRows rows;
    private readonly Field at;
    private readonly int? currencyColumn;
    private readonly string[] ofHeaders;
    private readonly Dictionary<string, double> rates = [];
    private readonly HashSet<string> refused = [];
    private string lastShown = "";
    private double lastRate = 1;

    public Exchange(Table table, Field at, TableRows rows, TableColumns columns)
    {
        this.rows = rows;
        this.at = at["exchangeRates"];
        currencyColumn = columns.Playing(CommonRoles.Currency.Name);
        ofHeaders = [.. rows.Header.Select(header => HeaderUnit.Of(header).Currency)];
        foreach ((string currency, double rate) in table.ExchangeRates)
        {
            rates[Currencies.CodeOf(currency)] = this.at[currency].Checked(rate, Bounds.Positive);
        }
    }

    /// <summary>The one that all amounts show. Empty if they show none, or are converted.</summary>
    public string Currency { get; private set; } = "";

    /// <summary>
    /// Beside amounts whose headers all state a currency, a column of currencies says only what
    /// they once were in.
    /// </summary>
    public static void FindColumn(TableColumns columns)
    {
        ColumnRole role = CommonRoles.Currency;
        bool isOpen = columns.All.Any(column =>
            columns.Roles[column] is { Kind: ValueKind.Amount }
            && HeaderUnit.Of(columns.Header[column]).Currency.Length == 0
        );
        if (
            (isOpen || columns.IsNamedByJob(role.Name))
            && columns.Optional(role) is null
            && columns.Unused.Where(column => columns.ShapeOf(column).HasCurrencies).ToArray()
                is [int only]
        )
        {
            columns.Take(only, role);
        }
    }

    /// <summary>What an amount of the current row is multiplied by. NaN after a fault.</summary>
    /// <param name="written">The currency in its cell, or nothing.</param>
    public double Rate(int column, string written)
    {
        ReadOnlySpan<char> shown = Shown(column, written);
        if (shown.IsEmpty)
        {
            return rates.Count == 0
                ? 1
                : Refuse(
                    column,
                    "",
                    $"shows no currency, so {at.Path} cannot convert it. Give the row one."
                );
        }

        if (!shown.SequenceEqual(lastShown))
        {
            lastShown = shown.ToString();
            lastRate = RateOf(Currencies.CodeOf(lastShown), column);
        }

        return lastRate;
    }

    private ReadOnlySpan<char> Shown(int column, string written)
    {
        if (currencyColumn is { } stated && !rows[stated].IsEmpty)
        {
            return rows[stated];
        }

        bool yields =
            written.Length == 0 || (Currencies.IsVague(written) && ofHeaders[column].Length > 0);
        return yields ? ofHeaders[column] : written;
    }

    private double RateOf(string currency, int column)
    {
        if (rates.Count > 0)
        {
            return
                rates.TryGetValue(currency, out double rate)
                || rates.TryGetValue(Currencies.UsualCodeOf(currency), out rate)
                ? rate
                : Refuse(
                    column,
                    currency,
                    $"the currency {Fault.Quote(currency)} has no rate in {at.Path}. Add one, "
                        + "which is 1 for the job's own."
                );
        }

        Currency = Currency.Length == 0 ? currency : Currency;
        return Currencies.UsualCodeOf(currency) == Currencies.UsualCodeOf(Currency)
            ? 1
            : Refuse(
                column,
                currency,
                $"{Fault.Quote(currency)} is another currency than the {Fault.Quote(Currency)} "
                    + "before it. "
                    + $"Give each one's worth in the job's currency in {at.Path}, as in "
                    + $"{{EUR: 1, USD: 0.9}}."
            );
    }

    // Each currency is reported once, at its first row.
    private double Refuse(int column, string currency, string message)
    {
        if (refused.Add(currency))
        {
            rows.Report(rows.Line, rows.Header[currencyColumn ?? column], message);
        }

        return double.NaN;
    }
}
