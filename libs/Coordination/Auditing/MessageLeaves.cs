using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Coordination.Auditing;

/// <summary>A scalar or a figure of a message, with its path.</summary>
internal readonly record struct Leaf(string Path, object Value);

/// <summary>Flattens a message, so that two can be compared path by path.</summary>
internal static class MessageLeaves
{
    private static readonly string[] LabelFields = ["name", "figure", "preset", "level"];

    public static IEnumerable<Leaf> Of(IMessage message) => Of("", message);

    private static IEnumerable<Leaf> Of(string path, object value) =>
        value switch
        {
            Figure => [new Leaf(path, value)],
            IMessage message => OfFields(path, message).DefaultIfEmpty(new Leaf(path, "given")),
            IDictionary map => map
                .Keys.Cast<object>()
                .SelectMany(key => Of($"{path}.{key}", map[key]!)),
            IList list => list.Cast<object>()
                .SelectMany((item, i) => Of($"{path}[{Label(item) ?? i}]", item)),
            _ => [new Leaf(path, value)],
        };

    private static IEnumerable<Leaf> OfFields(string path, IMessage message)
    {
        string prefix = path.Length == 0 ? "" : $"{path}.";
        return message
            .Descriptor.Fields.InDeclarationOrder()
            .Where(field => !field.HasPresence || field.Accessor.HasValue(message))
            .SelectMany(field => Of(prefix + field.JsonName, field.Accessor.GetValue(message)));
    }

    // An item of a list is known by its name or level, so that inserting one does not change the
    // rest.
    private static object? Label(object item)
    {
        if (item is not IMessage message)
        {
            return null;
        }

        FieldDescriptor? key = LabelFields
            .Select(message.Descriptor.FindFieldByName)
            .FirstOrDefault(field => field is not null);
        return key?.Accessor.GetValue(message) is { } label and not "" ? label : null;
    }
}
