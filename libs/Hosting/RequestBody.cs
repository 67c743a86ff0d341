using System.Buffers;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace ShockPlatform.Hosting;

/// <summary>
/// Limits the size of a REST request. Kestrel's own limit closes the connection with the body
/// unread, and the client may then get a reset in place of the refusal. Without it, Kestrel
/// discards the rest of a refused body for up to five seconds.
/// </summary>
internal static class RequestBody
{
    /// <summary>
    /// Lifts Kestrel's limit, for a request that is refused or whose reader has a limit of its own.
    /// </summary>
    public static void LiftLimit(HttpContext context)
    {
        if (context.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } limit)
        {
            limit.MaxRequestBodySize = null;
        }
    }

    /// <exception cref="RefusedException">It has more than so many bytes.</exception>
    public static async Task<ReadOnlyMemory<byte>> Read(HttpContext context, long most)
    {
        LiftLimit(context);
        if (context.Request.ContentLength > most)
        {
            throw Chunks.TooLarge(most);
        }

        var bytes = new ArrayBufferWriter<byte>();
        while (
            await context.Request.Body.ReadAsync(bytes.GetMemory(), context.RequestAborted)
                is > 0
                    and var length
        )
        {
            bytes.Advance(length);
            if (bytes.WrittenCount > most)
            {
                throw Chunks.TooLarge(most);
            }
        }

        return bytes.WrittenMemory;
    }
}
