using System.Buffers.Text;
using System.Text;
using Google.Protobuf;
using ShockPlatform.Hosting;
using ShockPlatform.Ledger.Auditing;

namespace ShockPlatform.Coordination;

/// <summary>
/// One page of a list. Its token holds where the last page ended, and is only good with the same
/// filters.
/// </summary>
internal sealed class Paging
{
    private const int MostSize = 1000;
    private const int DefaultSize = 50;

    // Of the hashes in a token: that of its filters, and that which marks its position.
    private const int FilterDigits = 8;
    private const int MarkDigits = 16;

    private readonly string filters;

    /// <param name="filters">The request, without its page size and token.</param>
    public Paging(int size, string token, IMessage filters)
    {
        Size = SizeOf(size, "pageSize");
        this.filters = AuditHash.Of(
            "page",
            filters.Descriptor.Name,
            filters.ToByteString().ToBase64()
        )[..FilterDigits];
        string text = Base64Url.IsValid(token)
            ? Encoding.UTF8.GetString(Base64Url.DecodeFromChars(token))
            : "";
        if (token.Length > 0)
        {
            After =
                text.Length > MarkDigits && text[..MarkDigits] == Mark(text[MarkDigits..])
                    ? text[MarkDigits..]
                    : throw Errors.Invalid(
                        "pageToken",
                        "is not from this list with these filters. Start again without it."
                    );
        }
    }

    public int Size { get; }

    /// <summary>The position of the previous page's last item; null on the first page.</summary>
    public string? After { get; }

    /// <summary>The same, for a list whose positions are counts.</summary>
    public long AfterCount =>
        After is null ? 0 : long.Parse(After, System.Globalization.CultureInfo.InvariantCulture);

    public static int SizeOf(int asked, string field) =>
        asked switch
        {
            < 0 => throw Errors.Invalid(field, "cannot be negative."),
            0 => DefaultSize,
            _ => Math.Min(asked, MostSize),
        };

    /// <summary>Adds this page's items, and gives the next page's token.</summary>
    public string Fill<TRow, TItem>(
        IQueryable<TRow> rest,
        ICollection<TItem> page,
        Func<TRow, TItem> item,
        Func<TRow, string> position
    )
    {
        List<TRow> rows = [.. rest.Take(Size + 1)];
        rows.Take(Size).Select(item).ToList().ForEach(page.Add);
        return rows.Count > Size && position(rows[Size - 1]) is var last
            ? Base64Url.EncodeToString(Encoding.UTF8.GetBytes(Mark(last) + last))
            : "";
    }

    private string Mark(string position) => AuditHash.Of("page", filters, position)[..MarkDigits];
}
