using Google.Protobuf;
using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Artifacts;

namespace ShockPlatform.Hosting;

/// <summary>Bytes as a stream of messages, since one message stops at 4 MB.</summary>
internal static class Chunks
{
    private const int Length = 1 << 20;

    public static async Task Write<T>(
        IAsyncStreamWriter<T> stream,
        ReadOnlyMemory<byte> bytes,
        Func<ByteString, T> message
    )
    {
        for (int start = 0; start < bytes.Length; start += Length)
        {
            await stream.WriteAsync(
                message(
                    UnsafeByteOperations.UnsafeWrap(
                        bytes[start..Math.Min(start + Length, bytes.Length)]
                    )
                )
            );
        }
    }

    public static Task Write(IAsyncStreamWriter<Chunk> stream, ReadOnlyMemory<byte> bytes) =>
        Write(stream, bytes, data => new Chunk { Data = data });

    /// <summary>Sends the source to its end, and closes it.</summary>
    public static async Task Write(IAsyncStreamWriter<Chunk> stream, Stream source)
    {
        using (source)
        {
            while (source.Position < source.Length)
            {
                // A new one each time, since a caller in this process gets these very bytes.
                var piece = new byte[Math.Min(source.Length - source.Position, Length)];
                source.ReadExactly(piece);
                await Write(stream, piece);
            }
        }
    }

    /// <summary>
    /// Sends the bytes and gives the answer. If the server refuses them midway, that refusal is
    /// what is thrown.
    /// </summary>
    public static async Task<TResponse> Upload<TRequest, TResponse>(
        AsyncClientStreamingCall<TRequest, TResponse> call,
        ReadOnlyMemory<byte> bytes,
        Func<ByteString, TRequest> message
    )
    {
        using (call)
        {
            await Task.WhenAny(Send());
            return await call.ResponseAsync;
        }

        async Task Send()
        {
            await Write(call.RequestStream, bytes, message);
            await call.RequestStream.CompleteAsync();
        }
    }

    public static async Task<ReadOnlyMemory<byte>> Read<T>(
        IAsyncStreamReader<T> stream,
        Func<T, ByteString> data,
        long most,
        CancellationToken cancellation
    )
    {
        var bytes = new MemoryStream();
        while (await stream.MoveNext(cancellation))
        {
            ByteString chunk = data(stream.Current);
            bytes.Write(bytes.Length + chunk.Length <= most ? chunk.Span : throw TooLarge(most));
        }

        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
    }

    public static async Task<ReadOnlyMemory<byte>> Download(
        AsyncServerStreamingCall<Chunk> call,
        CancellationToken cancellation
    )
    {
        using (call)
        {
            return await Read(
                call.ResponseStream,
                chunk => chunk.Data,
                Array.MaxLength,
                cancellation
            );
        }
    }

    /// <summary>The bytes as the artifact that they were asked for as.</summary>
    /// <exception cref="InvalidDataException">They are not.</exception>
    public static Artifact Checked(ArtifactReference reference, ReadOnlyMemory<byte> bytes)
    {
        var artifact = new Artifact(reference.Role, bytes, reference.Name);
        return artifact.Digest == reference.Digest
            ? artifact
            : throw new InvalidDataException(
                $"The bytes received for the artifact {reference.Digest} have another SHA-256."
            );
    }

    public static RefusedException TooLarge(long most) =>
        new(
            StatusCode.ResourceExhausted,
            "TOO_LARGE",
            $"The upload is larger than this server's limit of {most:N0} bytes."
        );
}
