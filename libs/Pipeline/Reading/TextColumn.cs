using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>A name that is there a second time.</summary>
internal readonly record struct Repeat(int Index, int First);

/// <summary>Names in one UTF-8 buffer, so that a million rows make no million objects.</summary>
internal sealed class TextColumn : IEqualityComparer<int>
{
    private readonly List<int> ends;
    private readonly HashSet<int> distinct;
    private byte[] bytes;

    // How many of the names the set has seen. It catches up only when a name is looked for.
    private int indexed;

    public TextColumn(int capacity = 0)
    {
        ends = new List<int>(capacity + 1) { 0 };
        distinct = new HashSet<int>(this);
        bytes = new byte[256 + Math.Min(8L * capacity, 1 << 30)];
    }

    public int Count => ends.Count - 1;

    /// <summary>All the names, end to end.</summary>
    public ReadOnlySpan<byte> Bytes => bytes.AsSpan(0, ends[^1]);

    /// <summary>Where each name ends in <see cref="Bytes"/>.</summary>
    public ReadOnlySpan<int> Ends => CollectionsMarshal.AsSpan(ends)[1..];

    public string this[int index] => Encoding.UTF8.GetString(At(index));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> At(int index) => bytes.AsSpan(ends[index]..ends[index + 1]);

    /// <summary>Adds the name whether or not it is there. <see cref="Repeats"/> finds those that were.</summary>
    public void Append(ReadOnlySpan<char> name)
    {
        int start = ends[^1];
        if (bytes.Length - start < 3L * name.Length)
        {
            Array.Resize(ref bytes, (int)Math.Min(Array.MaxLength, (2L * bytes.Length) + (3L * name.Length)));
        }

        ends.Add(start + Encoding.UTF8.GetBytes(name, bytes.AsSpan(start)));
    }

    // A set of a million names misses the cache for each. A bit for each hash stays in it, and leaves the set a sixteenth of them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Repeat> Repeats()
    {
        int bits = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(16L * Count, 1, 1 << 30));
        var places = new int[Count];
        for (int index = 0; index < places.Length; index++)
        {
            places[index] = Hash(index) & (bits - 1);
        }

        BitArray seen = new(bits), seenTwice = new(bits);
        foreach (int place in places)
        {
            (seen[place] ? seenTwice : seen)[place] = true;
        }

        var suspects = new HashSet<int>(this);
        var repeats = new List<Repeat>();
        for (int index = 0; index < places.Length; index++)
        {
            if (seenTwice[places[index]] && !suspects.Add(index) && suspects.TryGetValue(index, out int first))
            {
                repeats.Add(new Repeat(index, first));
            }
        }

        return repeats;
    }

    /// <summary>The name's index. It is <see cref="Count"/> less one if the name is new.</summary>
    public int IndexOrAdd(ReadOnlySpan<char> name)
    {
        for (; indexed < Count; indexed++)
        {
            distinct.Add(indexed);
        }

        Append(name);
        if (!distinct.TryGetValue(Count - 1, out int earlier))
        {
            return Count - 1;
        }

        ends.RemoveAt(Count);
        return earlier;
    }

    /// <summary>The name's index, or -1. Like adding, it is not safe beside other threads.</summary>
    public int IndexOf(ReadOnlySpan<char> name)
    {
        int count = Count;
        int index = IndexOrAdd(name);
        if (index < count)
        {
            return index;
        }

        ends.RemoveAt(Count);
        return -1;
    }

    /// <summary>The first names, as many as a suggestion is worth searching.</summary>
    public string[] Choices() => [.. Enumerable.Range(0, Math.Min(Count, 10_000)).Select(index => this[index])];

    bool IEqualityComparer<int>.Equals(int x, int y) => At(x).SequenceEqual(At(y));

    int IEqualityComparer<int>.GetHashCode(int obj) => Hash(obj);

    private int Hash(int index)
    {
        HashCode hash = default;
        hash.AddBytes(At(index));
        return hash.ToHashCode();
    }
}
