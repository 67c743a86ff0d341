using System.Runtime.CompilerServices;

namespace ShockPlatform.Numerics;

/// <summary>Protobuf's whole numbers, which take as many bytes as they need.</summary>
internal static class Varint
{
    // A byte has so many bits of the number, and a flag that more follow.
    private const int BitsPerByte = 7;
    private const int MoreBytes = 0x80;

    /// <summary>Writes a number at the start of the room, which then starts after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write(int value, scoped ref Span<byte> room)
    {
        int length = 0;
        for (; value >= MoreBytes; value >>= BitsPerByte)
        {
            room[length++] = (byte)(value | MoreBytes);
        }

        room[length++] = (byte)value;
        room = room[length..];
    }

    /// <summary>Takes a number from the start of the bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Read(scoped ref ReadOnlySpan<byte> bytes)
    {
        int value = 0;
        int next = MoreBytes;
        for (int shift = 0; next >= MoreBytes; shift += BitsPerByte)
        {
            next = bytes[0];
            bytes = bytes[1..];
            value |= (next & ~MoreBytes) << shift;
        }

        return value;
    }
}
