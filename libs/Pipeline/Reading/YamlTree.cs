using ShockPlatform.Pipeline.Faults;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace ShockPlatform.Pipeline.Reading;

/// <param name="Size">The number of values in it, with aliases expanded.</param>
internal abstract record YamlNode(int Line, long Size);

internal sealed record YamlScalar(int Line, string Text, bool IsPlain) : YamlNode(Line, 1)
{
    public bool IsNull => IsPlain && Text is ("" or "~" or "null");
}

internal sealed record YamlList(int Line, IReadOnlyList<YamlNode> Items)
    : YamlNode(Line, 1 + Items.Sum(item => item.Size));

internal sealed record YamlEntry(YamlScalar Key, YamlNode Value);

internal sealed record YamlMap(int Line, IReadOnlyList<YamlEntry> Entries)
    : YamlNode(Line, 1 + Entries.Sum(entry => entry.Value.Size));

/// <summary>
/// Parses YAML, and so JSON, into nodes with their lines. YamlDotNet's own tree stops at the first
/// repeated key and has no limits.
/// </summary>
internal sealed class YamlTree
{
    private const int MostDepth = 32;
    private const long MostValues = 2_000_000;

    private readonly Dictionary<AnchorName, YamlNode> anchors = [];
    private readonly Parser parser;

    private YamlTree(TextReader text) => parser = new Parser(text);

    /// <summary>The one document of the text, or null after a fault.</summary>
    public static YamlNode? Parse(TextReader text, JobSource source)
    {
        var tree = new YamlTree(text);
        try
        {
            return tree.Document();
        }
        catch (YamlException failure)
        {
            source.Report(
                "",
                (int)Math.Max(failure.Start.Line, 1),
                $"cannot be read as YAML or JSON. {failure.Message}"
            );
        }
        catch (InvalidOperationException)
        {
            // The scanner fails this way on some unclosed brackets.
            source.Report(
                "",
                (int)(tree.parser.Current?.End.Line ?? 1),
                "cannot be read as YAML or JSON from here on. Check the brackets and quotes."
            );
        }

        return null;
    }

    private YamlNode Document()
    {
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
        {
            throw new YamlException("The file is empty.");
        }

        YamlNode root = Node(0);
        parser.Consume<DocumentEnd>();
        if (
            parser.TryConsume<DocumentStart>(out DocumentStart? second)
            && Node(0) is not YamlScalar { IsNull: true }
        )
        {
            throw Refusal(second, "A second document starts here. Keep one job in a file.");
        }

        return root;
    }

    private YamlNode Node(int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out AnchorAlias? alias))
        {
            return anchors.GetValueOrDefault(alias.Value)
                ?? throw Refusal(
                    alias,
                    $"No anchor {Fault.Quote(alias.Value.Value)} ends before this alias."
                );
        }

        NodeEvent start = parser.Consume<NodeEvent>();
        int line = (int)start.Start.Line;
        YamlNode node = start switch
        {
            Scalar scalar => new YamlScalar(line, scalar.Value, scalar.Style == ScalarStyle.Plain),
            _ when depth >= MostDepth => throw Refusal(
                start,
                $"It is nested more than {MostDepth} deep."
            ),
            SequenceStart => new YamlList(line, Items(depth + 1)),
            _ => new YamlMap(line, Entries(depth + 1)),
        };
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor] = node;
        }

        return node.Size <= MostValues
            ? node
            : throw Refusal(
                start,
                $"It holds more than {MostValues:N0} values. Put a large portfolio in a table."
            );
    }

    private List<YamlNode> Items(int depth)
    {
        var items = new List<YamlNode>();
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(Node(depth));
        }

        return items;
    }

    // A merge key (<<) brings in the entries of other maps that this one does not have itself.
    private List<YamlEntry> Entries(int depth)
    {
        var entries = new List<YamlEntry>();
        var merged = new List<YamlMap>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            ParsingEvent start = parser.Current!;
            YamlScalar key =
                Node(depth) as YamlScalar ?? throw Refusal(start, "A key must be plain text.");
            YamlNode value = Node(depth);
            if (key is { Text: "<<", IsPlain: true })
            {
                merged.AddRange(
                    (value is YamlList list ? list.Items : [value]).Select(map =>
                        map as YamlMap ?? throw Refusal(start, "Only maps can be merged.")
                    )
                );
            }
            else
            {
                entries.Add(new YamlEntry(key, value));
            }
        }

        foreach (YamlMap map in merged)
        {
            entries.AddRange(
                map.Entries.ExceptBy([.. entries.Select(entry => entry.Key.Text)], entry =>
                    entry.Key.Text
                )
            );
        }

        return entries;
    }

    private static YamlException Refusal(ParsingEvent at, string message) =>
        new(at.Start, at.End, message);
}
