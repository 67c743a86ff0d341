using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>A name that is there a second time.</summary>
internal readonly record struct Repeat(int Index, int First);

/// <summary>Names in one UTF-8 buffer, so that a million rows make no million objects.</summary>
internal sealed class TextColumn
    : IEqualityComparer<int>,
        IAlternateEqualityComparer<ReadOnlySpan<byte>, int>
{
    private const int MostBytesPerChar = 3;
    private const int ShortName = 64;

    // The buffer starts with room for so many bytes a name, and grows.
    private const int LeastBytes = 256;
    private const long UsualNameLength = 8L;
    private const int LargestArray = 1 << 30;

    private const long BitsPerName = 16L;
    private const int MostChoices = 10_000;

    private readonly List<int> ends;
    private readonly HashSet<int> distinct;
    private byte[] bytes;

    // How many of the names the set has seen. It catches up only when a name is looked for.
    private int indexed;

    public TextColumn(int capacity = 0)
    {
        ends = new List<int>(capacity + 1) { 0 };
        distinct = new HashSet<int>(this);
        bytes = new byte[LeastBytes + Math.Min(UsualNameLength * capacity, LargestArray)];
    }

    public int Count => ends.Count - 1;

    /// <summary>All the names, end to end.</summary>
    public ReadOnlySpan<byte> Bytes => bytes.AsSpan(0, ends[^1]);

    /// <summary>Where each name ends in <see cref="Bytes"/>.</summary>
    public ReadOnlySpan<int> Ends => CollectionsMarshal.AsSpan(ends)[1..];

    public string this[int index] => Encoding.UTF8.GetString(At(index));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> At(int index) => bytes.AsSpan(ends[index]..ends[index + 1]);

    /// <summary>
    /// Adds the name whether or not it is there. <see cref="Repeats"/> finds those that were.
    /// </summary>
    public void Append(ReadOnlySpan<char> name)
    {
        int start = ends[^1];
        if (bytes.Length - start < (long)MostBytesPerChar * name.Length)
        {
            Array.Resize(
                ref bytes,
                (int)
                    Math.Min(
                        Array.MaxLength,
                        (2L * bytes.Length) + ((long)MostBytesPerChar * name.Length)
                    )
            );
        }

        ends.Add(start + Encoding.UTF8.GetBytes(name, bytes.AsSpan(start)));
    }

    // A set of a million names misses the cache for each. A bit for each hash stays in it, and
    // leaves the set a sixteenth of them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Repeat> Repeats()
    {
        int bits = (int)
            BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(BitsPerName * Count, 1, LargestArray));
        var places = new int[Count];
        for (int index = 0; index < places.Length; index++)
        {
            places[index] = Hash(At(index)) & (bits - 1);
        }

        BitArray seen = new(bits),
            seenTwice = new(bits);
        foreach (int place in places)
        {
            (seen[place] ? seenTwice : seen)[place] = true;
        }

        var suspects = new HashSet<int>(this);
        var repeats = new List<Repeat>();
        for (int index = 0; index < places.Length; index++)
        {
            if (
                seenTwice[places[index]]
                && !suspects.Add(index)
                && suspects.TryGetValue(index, out int first)
            )
            {
                repeats.Add(new Repeat(index, first));
            }
        }

        return repeats;
    }

    /// <summary>The name's index. It is <see cref="Count"/> less one if the name is new.</summary>
    public int IndexOrAdd(ReadOnlySpan<char> name)
    {
        CatchUp();
        Append(name);
        if (!distinct.TryGetValue(Count - 1, out int earlier))
        {
            return Count - 1;
        }

        ends.RemoveAt(Count);
        return earlier;
    }

    /// <summary>
    /// The name's index, or -1. Once no more names are added, it is safe for several threads.
    /// </summary>
    public int IndexOf(ReadOnlySpan<char> name)
    {
        lock (distinct)
        {
            CatchUp();
        }

        Span<byte> room =
            name.Length <= ShortName
                ? stackalloc byte[MostBytesPerChar * ShortName]
                : new byte[MostBytesPerChar * name.Length];
        ReadOnlySpan<byte> utf8 = room[..Encoding.UTF8.GetBytes(name, room)];
        return distinct.GetAlternateLookup<ReadOnlySpan<byte>>().TryGetValue(utf8, out int index)
            ? index
            : -1;
    }

    /// <summary>The first names, as many as a suggestion is worth searching.</summary>
    public string[] Choices() =>
        [.. Enumerable.Range(0, Math.Min(Count, MostChoices)).Select(index => this[index])];

    bool IEqualityComparer<int>.Equals(int x, int y) => At(x).SequenceEqual(At(y));

    int IEqualityComparer<int>.GetHashCode(int obj) => Hash(At(obj));

    bool IAlternateEqualityComparer<ReadOnlySpan<byte>, int>.Equals(
        ReadOnlySpan<byte> alternate,
        int other
    ) => alternate.SequenceEqual(At(other));

    int IAlternateEqualityComparer<ReadOnlySpan<byte>, int>.GetHashCode(
        ReadOnlySpan<byte> alternate
    ) => Hash(alternate);

    int IAlternateEqualityComparer<ReadOnlySpan<byte>, int>.Create(ReadOnlySpan<byte> alternate)
    {
        Append(Encoding.UTF8.GetString(alternate));
        return Count - 1;
    }

    private static int Hash(ReadOnlySpan<byte> name)
    {
        HashCode hash = default;
        hash.AddBytes(name);
        return hash.ToHashCode();
    }

    private void CatchUp()
    {
        for (; indexed < Count; indexed++)
        {
            distinct.Add(indexed);
        }
    }
}
