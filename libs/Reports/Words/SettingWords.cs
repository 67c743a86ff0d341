using System.Collections;
using System.Globalization;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports.Words;

/// <summary>
/// Any part of a job in words, as in "lognormal (mean 60,000, cv 2)". It reads the schema, so a new
/// key needs nothing here.
/// </summary>
internal static class SettingWords
{
    public static string Of(object? value) =>
        value switch
        {
            null => "",
            string text => text,
            bool isOn => isOn ? "yes" : "no",
            double number => Display.Given(number),
            System.Enum choice when $"{choice}" == "Unspecified" => "",
            CapitalPreset preset => CapitalPages.Title(preset),
            System.Enum choice => Display.Words($"{choice}"),
            Layer layer => TreatyWords.Of(layer),
            Table table => table.DataSet.Length > 0
                ? $"the data set {table.DataSet}@{table.Version}"
                : table.File,
            ListValue row =>
                $"[{Display.Some([.. row.Values.Select(cell => Of(cell.NumberValue))])}]",
            IDictionary map => Display.Some([
                .. map
                    .Keys.Cast<string>()
                    .Order(StringComparer.Ordinal)
                    .Select(key => $"{key} {Of(map[key])}"),
            ]),
            IList list => Display.Some(list.Cast<object>().Select(Item), list.Count),
            IMessage message => string.Join(
                ", ",
                Given(message).Select(field => Of(field, message))
            ),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    /// <summary>All but the name, which the row has already.</summary>
    public static string Unnamed(IMessage message) =>
        message is Layer
            ? Of(message)
            : string.Join(
                "; ",
                Given(message)
                    .Where(field => field.Name != "name")
                    .Select(field => Of(field, message))
            );

    /// <summary>Where a setting stands in a job, as in "Factor retail: variance".</summary>
    public static string PlaceOf(Route setting)
    {
        string[] steps =
        [
            .. setting
                .Steps.Where(step => ReferenceEquals(step, setting) || !IsModelOrKind(step))
                .Select(step =>
                    step.Name.Length > 0
                        ? $"{Display.Singular(Display.Words(step.Key))} {step.Name}"
                        : Display.Words(step.Key)
                ),
        ];
        return Display.Sentence(
            steps is [var only] ? only : $"{string.Join(", ", steps[..^1])}: {steps[^1]}"
        );
    }

    public static string NameOf(IMessage message) =>
        message.Descriptor.FindFieldByName("name")?.Accessor.GetValue(message) as string ?? "";

    public static IEnumerable<FieldDescriptor> Given(IMessage message) =>
        message.Descriptor.Fields.InDeclarationOrder().Where(field => IsGiven(field, message));

    private static bool IsModelOrKind(Route step) =>
        step.Value is Model || (step.Parent?.Value is Model && step.Value is not ReinsuranceTreaty);

    private static string Item(object item) =>
        item switch
        {
            IMessage named when NameOf(named) is { Length: > 0 } name =>
                $"{name} ({Unnamed(named)})",
            IMessage and not ListValue => $"({Of(item)})",
            _ => Of(item),
        };

    private static string Of(FieldDescriptor field, IMessage message)
    {
        object value = field.Accessor.GetValue(message);
        string key = Display.Words(field.JsonName);
        string words = Of(value);
        return value switch
        {
            true or IMessage when words is "" or "yes" => key,
            Table or Severity or Frequency or Copula or Layer => $"{key} {words}",
            IMessage or IDictionary => $"{key} ({words})",
            _ => $"{key} {words}",
        };
    }

    private static bool IsGiven(FieldDescriptor field, IMessage message) =>
        field.HasPresence
            ? field.Accessor.HasValue(message)
            : field.Accessor.GetValue(message) switch
            {
                ICollection collection => collection.Count > 0,
                string text => text.Length > 0,
                var number => Convert.ToDouble(number, CultureInfo.InvariantCulture) != 0,
            };
}
