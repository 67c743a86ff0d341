using System.Globalization;
using System.Text.Json;
using Google.Protobuf.Reflection;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>Reads one YAML value as a protobuf field's type.</summary>
internal static class ScalarBinder
{
    /// <summary>The value, or null after a fault.</summary>
    public static object? Read(YamlNode node, FieldDescriptor field, Field at)
    {
        if (node is not YamlScalar { IsNull: false, Text: var text })
        {
            MessageBinder.Refuse(
                at,
                node,
                node is YamlScalar
                    ? "has no value. Give one."
                    : "should be a single value, not a list or a map."
            );
            return null;
        }

        object? value = field.FieldType switch
        {
            FieldType.String => text,
            FieldType.Double => Number(text),
            FieldType.Bool => bool.TryParse(text, out bool flag) ? flag : null,
            FieldType.Enum => Choice(text, field.EnumType),
            FieldType.Int32 => Whole(text, int.MinValue, int.MaxValue) is { } whole
                ? (int)whole
                : null,
            FieldType.Int64 => Whole(text, long.MinValue, long.MaxValue) is { } whole
                ? (long)whole
                : null,
            FieldType.UInt64 => Whole(text, 0, ulong.MaxValue) is { } whole ? (ulong)whole : null,
            _ => throw new NotSupportedException(
                $"A job cannot hold a field of type {field.FieldType}."
            ),
        };
        if (value is null)
        {
            MessageBinder.Refuse(at, node, $"{Fault.Quote(text)} {Complaint(text, field)}");
        }

        return value;
    }

    /// <summary>What stands in a list or a map for a value that could not be read.</summary>
    public static object Placeholder(FieldDescriptor field) =>
        field.FieldType switch
        {
            FieldType.Double => double.NaN,
            FieldType.Enum => Enum.ToObject(field.EnumType.ClrType, 0),
            FieldType.Bool => false,
            FieldType.Int32 => 0,
            FieldType.Int64 => 0L,
            FieldType.UInt64 => 0UL,
            _ => "",
        };

    /// <summary>As a job writes it: meanPreserving for DISCRETIZATION_MEAN_PRESERVING.</summary>
    public static string ShortName(EnumValueDescriptor value)
    {
        string prefix = value.EnumDescriptor.Values[0].Name[..^"UNSPECIFIED".Length];
        string[] words = value.Name[prefix.Length..].ToLowerInvariant().Split('_');
        return JsonNamingPolicy.CamelCase.ConvertName(
            string.Concat(words.Select(CultureInfo.InvariantCulture.TextInfo.ToTitleCase))
        );
    }

    private static string Complaint(string text, FieldDescriptor field) =>
        field.FieldType switch
        {
            FieldType.Bool => "is not true or false.",
            FieldType.Enum => "is not a known value. "
                + $"{Spelling.Advice(text, [.. field.EnumType.Values.Skip(1).Select(ShortName)])}",
            FieldType.Double => text.EndsWith('%')
                ? "has a percent sign. Write a fraction: 0.015 for 1.5%."
                : NumberText.Complaint(text),
            FieldType.UInt64 => $"is not a whole number from 0 to {ulong.MaxValue}.",
            _ => Number(text) is { } number && double.IsInteger(number)
                ? "is far past the limit."
                : "is not a whole number.",
        };

    private static double? Number(string text) =>
        double.TryParse(
            text.Replace("_", ""),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double value
        ) && double.IsFinite(value)
            ? value
            : null;

    private static decimal? Whole(string text, decimal least, decimal most) =>
        decimal.TryParse(
            text.Replace("_", ""),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out decimal value
        )
        && decimal.IsInteger(value)
        && value >= least
        && value <= most
            ? value
            : null;

    private static object? Choice(string text, EnumDescriptor type)
    {
        EnumValueDescriptor? value = type.FindValueByName(text)
            ?? type.Values.Skip(1)
                .FirstOrDefault(known => Spelling.Bare(ShortName(known)) == Spelling.Bare(text));
        return value is null ? null : Enum.ToObject(type.ClrType, value.Number);
    }
}
