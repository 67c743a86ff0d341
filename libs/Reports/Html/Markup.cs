using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace ShockPlatform.Reports.Html;

/// <summary>
/// HTML from an interpolated string. Every hole is escaped unless it is markup itself, so a user's
/// text cannot become any.
/// </summary>
[InterpolatedStringHandler]
internal readonly struct Markup
{
    private readonly StringBuilder? text;

    public Markup(int literalLength, int formattedCount) =>
        text = new StringBuilder(literalLength + (16 * formattedCount));

    public static Markup Of(Markup markup) => markup;

    /// <summary>For what a library wrote, and escaped itself.</summary>
    public static Markup Trusted(string html)
    {
        var markup = new Markup(html.Length, 0);
        markup.AppendLiteral(html);
        return markup;
    }

    /// <param name="textColumns">
    /// How many columns, from the left, hold text and not numbers.
    /// </param>
    public static Markup Table(string[] header, IEnumerable<string[]> rows, int textColumns = 1)
    {
        return $"<table><thead><tr>{header.Select((cell, i) => Of($"<th class={Kind(i)}>{cell}</th>"))}</tr></thead><tbody>\n{rows.Select(Row)}</tbody></table>\n";

        Markup Row(string[] cells) =>
            $"<tr>{cells.Select((cell, i) => Of($"<td class={Kind(i)}>{cell}</td>"))}</tr>\n";

        string Kind(int column) => column < textColumns ? "text" : "number";
    }

    public void AppendLiteral(string literal) => text!.Append(literal);

    public void AppendFormatted(Markup markup) => text!.Append(markup.text);

    public void AppendFormatted(IEnumerable<Markup> parts)
    {
        foreach (Markup part in parts)
        {
            AppendFormatted(part);
        }
    }

    public void AppendFormatted(string value) =>
        text!.Append(WebUtility.HtmlEncode(Display.Text(value)));

    public void AppendFormatted(IFormattable value, string? format = null) =>
        AppendFormatted(value.ToString(format, CultureInfo.InvariantCulture));

    public override string ToString() => text?.ToString() ?? "";
}
