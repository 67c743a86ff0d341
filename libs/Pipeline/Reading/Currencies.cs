using System.Globalization;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>Currencies as tables show them: by their ISO 4217 codes, or by their signs.</summary>
internal static class Currencies
{
    /// <summary>
    /// Those that may stand in a header or beside a number, where they are no other word.
    /// </summary>
    public const string Common =
        "EUR|USD|GBP|CHF|JPY|CNY|CAD|AUD|SEK|NOK|DKK|PLN|CZK|INR|BRL|ZAR|HKD|SGD|NZD|MXN|KRW|TWD|HUF";

    private const string Others =
        "AED|ARS|BDT|BGN|BHD|BMD|CLP|CNH|COP|EGP|GHS|IDR|ILS|ISK|JOD|KES|KWD|KZT|LKR|MAD|MYR|NGN|"
        + "OMR|PEN|PHP|PKR|QAR|RMB|RON|RSD|RUB|SAR|THB|TND|TRY|UAH|UYU|VND|XAF|XOF";

    public static bool IsCurrency(string text) =>
        text is [var sign]
            ? char.GetUnicodeCategory(sign) == UnicodeCategory.CurrencySymbol
            : $"|{Common}|{Others}|".Contains($"|{CodeOf(text)}|", StringComparison.Ordinal);

    /// <summary>Several countries write their money with this sign.</summary>
    public static bool IsVague(string currency) => currency is "$" or "¥";

    /// <summary>A vague sign stays as it is.</summary>
    public static string CodeOf(string currency) =>
        currency.ToUpperInvariant() switch
        {
            "€" => "EUR",
            "£" => "GBP",
            "₹" => "INR",
            "₩" => "KRW",
            "US$" => "USD",
            "A$" or "AU$" => "AUD",
            "C$" or "CA$" => "CAD",
            "HK$" => "HKD",
            "NZ$" => "NZD",
            "R$" => "BRL",
            var code => code,
        };

    /// <summary>What a vague sign most often stands for.</summary>
    public static string UsualCodeOf(string currency) =>
        currency switch
        {
            "$" => "USD",
            "¥" => "JPY",
            _ => currency,
        };
}
