using System.Globalization;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>
/// The ids of a model's events. 101, 101.0 and 000101 are one, which keeps the spelling that came
/// first.
/// </summary>
internal sealed class EventIds
{
    private readonly TextColumn bare = new();
    private readonly Dictionary<int, string> spellings = [];

    // Most tables are sorted, and an id beyond all before it needs no search.
    private long greatest = -1;

    public int Count => bare.Count;

    public string this[int index] => spellings.GetValueOrDefault(index) ?? bare[index];

    public int IndexOrAdd(ReadOnlySpan<char> id)
    {
        int known = Count;
        ReadOnlySpan<char> key = Ids.Bare(id);
        int index = FindOrAdd(key);
        if (index == known && key.Length != id.Length)
        {
            spellings[index] = id.ToString();
        }

        return index;
    }

    private int FindOrAdd(ReadOnlySpan<char> key)
    {
        if (
            !long.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out long number)
            || number <= greatest
        )
        {
            return bare.IndexOrAdd(key);
        }

        greatest = number;
        bare.Append(key);
        return Count - 1;
    }
}
