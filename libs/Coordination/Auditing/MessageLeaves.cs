using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Words;

namespace ShockPlatform.Coordination.Auditing;

/// <summary>A scalar or a figure of a message, with its path.</summary>
internal readonly record struct Leaf(string Path, Route Route)
{
    public object Value => Route.Value;
}

/// <summary>Flattens a message, so that two can be compared path by path.</summary>
internal static class MessageLeaves
{
    private static readonly string[] LabelFields = ["name", "figure", "preset", "level"];

    public static IEnumerable<Leaf> Of(IMessage message) => Of(new Leaf("", new Route(message)));

    private static IEnumerable<Leaf> Of(Leaf at) =>
        at.Value switch
        {
            Figure => [at],
            IMessage message => OfFields(at, message)
                .DefaultIfEmpty(at with { Route = at.Route with { Value = "given" } }),
            IDictionary map => map
                .Keys.Cast<object>()
                .SelectMany(key =>
                    Of(
                        new Leaf(
                            $"{at.Path}.{key}",
                            at.Route with
                            {
                                Value = map[key]!,
                                Name = $"{key}",
                            }
                        )
                    )
                ),
            IList list => list.Cast<object>().SelectMany((item, i) => Of(ItemOf(at, item, i))),
            _ => [at],
        };

    private static IEnumerable<Leaf> OfFields(Leaf at, IMessage message)
    {
        string prefix = at.Path.Length == 0 ? "" : $"{at.Path}.";
        return message
            .Descriptor.Fields.InDeclarationOrder()
            .Where(field => !field.HasPresence || field.Accessor.HasValue(message))
            .Select(field => at.Route.Into(field.JsonName, field.Accessor.GetValue(message)))
            .SelectMany(route => Of(new Leaf(prefix + route.Key, route)));
    }

    private static Leaf ItemOf(Leaf list, object item, int index)
    {
        object? label = Label(item);
        return new Leaf(
            $"{list.Path}[{label ?? index}]",
            list.Route with
            {
                Value = item,
                Name = label as string ?? $"{index + 1}",
            }
        );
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
