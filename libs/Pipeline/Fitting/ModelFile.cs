using System.Collections;
using System.Text;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Pipeline.Fitting;

/// <summary>
/// Writes a job as YAML for a person to read and change. Every number reads back to the same bits.
/// </summary>
internal static class ModelFile
{
    public const string Name = "model.yaml";

    public static byte[] Write(Job job) =>
        Encoding.UTF8.GetBytes(string.Concat(Lines(Entries(job)).Select(line => line + "\n")));

    private static IEnumerable<KeyValuePair<string, object>> Entries(object value)
    {
        if (value is IDictionary map)
        {
            return map
                .Keys.Cast<string>()
                .Order(StringComparer.Ordinal)
                .Select(key => KeyValuePair.Create(Scalar(key), map[key]!));
        }

        var message = (IMessage)value;
        IEnumerable<FieldDescriptor> given = message
            .Descriptor.Fields.InFieldNumberOrder()
            .Where(field => IsSet(field, message));
        return given.Select(field =>
            KeyValuePair.Create(field.JsonName, field.Accessor.GetValue(message))
        );
    }

    private static bool IsSet(FieldDescriptor field, IMessage message) =>
        field.HasPresence
            ? field.Accessor.HasValue(message)
            : field.Accessor.GetValue(message) switch
            {
                ICollection collection => collection.Count > 0,
                string text => text.Length > 0,
                var number => Convert.ToDouble(
                    number,
                    System.Globalization.CultureInfo.InvariantCulture
                ) != 0,
            };

    private static IEnumerable<string> Lines(IEnumerable<KeyValuePair<string, object>> entries) =>
        entries.SelectMany(entry =>
            Flow(entry.Value) is { } flow
                ? [$"{entry.Key}: {flow}"]
                : Block(entry.Value).Select(line => $"  {line}").Prepend($"{entry.Key}:")
        );

    private static IEnumerable<string> Block(object value) =>
        value is IList items ? items.Cast<object>().SelectMany(Item) : Lines(Entries(value));

    private static IEnumerable<string> Item(object item)
    {
        IEnumerable<string> lines = Flow(item) is { } flow ? [flow] : Block(item);
        return lines.Select((line, i) => (i == 0 ? "- " : "  ") + line);
    }

    // On one line, or null if it holds more than scalars.
    private static string? Flow(object value) =>
        value switch
        {
            ListValue row => Flow(row.Values.Select(cell => cell.NumberValue).ToList()),
            IList items => items.Cast<object>().All(IsScalar)
                ? $"[{string.Join(", ", items.Cast<object>().Select(Scalar))}]"
                : null,
            IMessage or IDictionary => Entries(value).All(entry => IsScalar(entry.Value))
                ? $"{{{string.Join(", ", Entries(value).Select(entry => $"{entry.Key}: {Scalar(entry.Value)}"))}}}"
                : null,
            _ => Scalar(value),
        };

    private static bool IsScalar(object value) => value is not (IMessage or ICollection);

    private static string Scalar(object value) =>
        value switch
        {
            string text => $"\"{string.Concat(text.Select(Escaped))}\"",
            System.Enum or bool => JsonNamingPolicy.CamelCase.ConvertName($"{value}"),
            _ => $"{value}",
        };

    private static string Escaped(char c) =>
        c switch
        {
            '"' or '\\' => $"\\{c}",
            _ when char.IsControl(c) || c is '\u2028' or '\u2029' or >= '\ufeff' =>
                $"\\u{(int)c:x4}",
            _ => $"{c}",
        };
}
