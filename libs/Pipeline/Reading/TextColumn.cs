using System.Runtime.InteropServices;
using System.Text;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>Distinct names in one UTF-8 buffer, so that a million rows make no million objects.</summary>
internal sealed class TextColumn : IEqualityComparer<int>
{
    private readonly List<int> ends;
    private readonly HashSet<int> distinct;
    private byte[] bytes = new byte[256];

    public TextColumn(int capacity = 0)
    {
        ends = new List<int>(capacity + 1) { 0 };
        distinct = new HashSet<int>(capacity, this);
    }

    public int Count => ends.Count - 1;

    /// <summary>All the names, end to end.</summary>
    public ReadOnlySpan<byte> Bytes => bytes.AsSpan(0, ends[^1]);

    /// <summary>Where each name ends in <see cref="Bytes"/>.</summary>
    public ReadOnlySpan<int> Ends => CollectionsMarshal.AsSpan(ends)[1..];

    public string this[int index] => Encoding.UTF8.GetString(At(index));

    /// <summary>The name's index. It is <see cref="Count"/> less one if the name is new.</summary>
    public int IndexOrAdd(ReadOnlySpan<char> name)
    {
        int start = ends[^1];
        if (bytes.Length - start < 3L * name.Length)
        {
            Array.Resize(ref bytes, (int)Math.Min(Array.MaxLength, (2L * bytes.Length) + (3L * name.Length)));
        }

        ends.Add(start + Encoding.UTF8.GetBytes(name, bytes.AsSpan(start)));
        if (distinct.Add(Count - 1))
        {
            return Count - 1;
        }

        distinct.TryGetValue(Count - 1, out int earlier);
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

        distinct.Remove(index);
        ends.RemoveAt(Count);
        return -1;
    }

    /// <summary>The first names, as many as a suggestion is worth searching.</summary>
    public string[] Choices() => [.. Enumerable.Range(0, Math.Min(Count, 10_000)).Select(index => this[index])];

    bool IEqualityComparer<int>.Equals(int x, int y) => At(x).SequenceEqual(At(y));

    int IEqualityComparer<int>.GetHashCode(int obj)
    {
        HashCode hash = default;
        hash.AddBytes(At(obj));
        return hash.ToHashCode();
    }

    private ReadOnlySpan<byte> At(int index) => bytes.AsSpan(ends[index]..ends[index + 1]);
}
