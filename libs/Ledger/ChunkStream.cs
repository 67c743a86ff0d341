namespace ShockPlatform.Ledger;

/// <summary>Reads an artifact from its start, and fetches each chunk as it is reached.</summary>
internal sealed class ChunkStream(long length, Func<int, byte[]> fetch) : Stream
{
    private ReadOnlyMemory<byte> unread;
    private int nextChunk;
    private long position;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => length;

    public override long Position
    {
        get => position;
        set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer)
    {
        if (unread.IsEmpty && position < length)
        {
            unread = fetch(nextChunk++);
        }

        int count = Math.Min(buffer.Length, unread.Length);
        unread.Span[..count].CopyTo(buffer);
        unread = unread[count..];
        position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) =>
        Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) =>
        throw new NotSupportedException();
}
