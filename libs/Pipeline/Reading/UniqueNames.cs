using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>The names of a list's items, each of which must have its own.</summary>
internal static class UniqueNames
{
    /// <summary>After a fault, some are left out.</summary>
    public static TextColumn Of(IEnumerable<string> names, Field list)
    {
        var column = new TextColumn();
        var positions = new List<int>();
        foreach ((int i, string name) in names.Index())
        {
            if (string.IsNullOrWhiteSpace(name))
            {
                list[i]["name"].Report("is missing. Give each item a name of its own.");
            }
            else if (column.IndexOrAdd(name) is var index && index < positions.Count)
            {
                Field first = list[positions[index]];
                int line = list.Source.LineOf(first["name"].Path);
                list[i]
                    ["name"]
                    .Report(
                        $"{Fault.Quote(name)} is repeated from "
                            + $"{(line > 0 ? $"line {line}" : first.Path)}. "
                            + "Give each item a name of its own."
                    );
            }
            else
            {
                positions.Add(i);
            }
        }

        return column;
    }
}
