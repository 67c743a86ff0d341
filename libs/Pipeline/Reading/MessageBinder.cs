using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Pipeline.Faults;
using Field = ShockPlatform.Pipeline.Faults.Field;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>
/// Fills a protobuf message from YAML by walking its descriptor, and notes each field's line.
/// </summary>
internal static class MessageBinder
{
    public static void Bind(YamlNode node, IMessage message, Field at)
    {
        if (node is not YamlMap map)
        {
            Refuse(
                at,
                node,
                "should hold keys and values. The keys here are: "
                    + $"{Spelling.List(Keys(message.Descriptor))}."
            );
            return;
        }

        var seen = new Dictionary<IDescriptor, YamlScalar>();
        foreach ((YamlScalar key, YamlNode value) in map.Entries)
        {
            FieldDescriptor? field = message
                .Descriptor.Fields.InDeclarationOrder()
                .FirstOrDefault(known => known.JsonName == key.Text || known.Name == key.Text);
            if (field is null)
            {
                RefuseUnknown(key, message.Descriptor, at);
            }
            else if (IsFirst(key, field.RealContainingOneof ?? (IDescriptor)field, seen, at))
            {
                at.Source.SetLine(at[field.JsonName].Path, key.Line);
                BindField(value, message, field, at[field.JsonName]);
            }
        }
    }

    public static void Refuse(Field at, YamlNode node, string message)
    {
        at.Source.Report(at.Path, node.Line, message);
        at.Source.SetUnread(at.Path);
    }

    private static bool IsFirst(
        YamlScalar key,
        IDescriptor slot,
        Dictionary<IDescriptor, YamlScalar> seen,
        Field at
    )
    {
        if (seen.TryAdd(slot, key))
        {
            return true;
        }

        YamlScalar first = seen[slot];
        string clash =
            slot is OneofDescriptor && first.Text != key.Text
                ? $"cannot stand beside '{first.Text}' on line {first.Line}"
                : $"is repeated from line {first.Line}";
        at.Source.Report(at[key.Text].Path, key.Line, $"{clash}. Keep one of them.");
        return false;
    }

    private static void RefuseUnknown(YamlScalar key, MessageDescriptor type, Field at)
    {
        string? meant = Spelling.Nearest(key.Text, Keys(type));
        string? home = meant is null ? Home(key.Text, type, at, 3) : null;
        string advice = home is null
            ? Spelling.Advice(key.Text, Keys(type))
            : $"It belongs at {home}.";
        at.Source.Report(
            at[Fault.Quote(key.Text)[1..^1]].Path,
            key.Line,
            $"is not a known key. {advice}"
        );
        if (meant is not null)
        {
            // A misspelt choice of a kind leaves the whole message without one.
            bool isChoice = type
                .Fields.InDeclarationOrder()
                .Any(field =>
                    field.JsonName == meant
                    && field.RealContainingOneof is not null
                    && field.FieldType == FieldType.Message
                );
            at.Source.SetUnread(isChoice ? at.Path : at[meant].Path);
        }
    }

    // The nearest places further in where the key is known, if they are one or two.
    private static string? Home(string key, MessageDescriptor type, Field at, int depth) =>
        Homes(key, type, at, depth)
            .GroupBy(path => path.Count('.'))
            .MinBy(equals => equals.Key)
            ?.ToArray()
            is { Length: <= 2 } nearest
            ? string.Join(" or ", nearest)
            : null;

    private static IEnumerable<string> Homes(
        string key,
        MessageDescriptor type,
        Field at,
        int depth
    ) =>
        type
            .Fields.InDeclarationOrder()
            .SelectMany(field =>
                field switch
                {
                    _ when field.JsonName == key => [at[key].Path],
                    { FieldType: FieldType.Message, IsRepeated: false } when depth > 1 => Homes(
                        key,
                        field.MessageType,
                        at[field.JsonName],
                        depth - 1
                    ),
                    _ => [],
                }
            );

    private static string[] Keys(MessageDescriptor type) =>
        [.. type.Fields.InDeclarationOrder().Select(field => field.JsonName)];

    private static void BindField(YamlNode node, IMessage message, FieldDescriptor field, Field at)
    {
        if (node is YamlScalar { IsNull: true })
        {
            Refuse(at, node, "has no value. Give one, or leave the key out.");
        }
        else if (field.IsMap)
        {
            BindMap(
                node,
                (IDictionary)field.Accessor.GetValue(message),
                field.MessageType.Fields[2],
                at
            );
        }
        else if (field.IsRepeated)
        {
            BindList(node, (IList)field.Accessor.GetValue(message), field, at);
        }
        else if (ValueOf(node, field, at) is { } value)
        {
            field.Accessor.SetValue(message, value);
        }
    }

    private static void BindMap(
        YamlNode node,
        IDictionary target,
        FieldDescriptor valueField,
        Field at
    )
    {
        if (node is not YamlMap map)
        {
            Refuse(at, node, "should hold names and values, as in {name: value}.");
            return;
        }

        foreach ((YamlScalar key, YamlNode item) in map.Entries)
        {
            Field entry = at[key.Text];
            if (target.Contains(key.Text))
            {
                at.Source.Report(
                    entry.Path,
                    key.Line,
                    $"is repeated from line {at.Source.LineOf(entry.Path)}. Keep one of them."
                );
                continue;
            }

            at.Source.SetLine(entry.Path, key.Line);
            target[key.Text] = ValueOf(item, valueField, entry)
                ?? ScalarBinder.Placeholder(valueField);
        }
    }

    // A lone value stands for a list of one. An item that cannot be read keeps its place, so that
    // later indices hold.
    private static void BindList(YamlNode node, IList target, FieldDescriptor field, Field at)
    {
        if (node is YamlMap || (node is YamlScalar && field.FieldType == FieldType.Message))
        {
            Refuse(
                at,
                node,
                "should be a list. Start each item with '- ', or write [first, second]."
            );
            return;
        }

        foreach (YamlNode item in node is YamlList list ? list.Items : [node])
        {
            at.Source.SetLine(at[target.Count].Path, item.Line);
            target.Add(ValueOf(item, field, at[target.Count]) ?? ScalarBinder.Placeholder(field));
        }
    }

    private static object? ValueOf(YamlNode node, FieldDescriptor field, Field at)
    {
        if (field.FieldType != FieldType.Message)
        {
            return ScalarBinder.Read(node, field, at);
        }

        if (field.MessageType == ListValue.Descriptor)
        {
            var numbers = new List<double>();
            BindList(node, numbers, Value.Descriptor.Fields[Value.NumberValueFieldNumber], at);
            return new ListValue { Values = { numbers.Select(Value.ForNumber) } };
        }

        IMessage message = field.MessageType.Parser.ParseFrom(ByteString.Empty);
        Bind(node, message, at);
        return message;
    }
}
