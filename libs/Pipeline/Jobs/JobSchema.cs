using System.Text.Json;
using System.Text.Json.Nodes;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Jobs;

/// <summary>
/// The JSON Schema of a job file, from the protos. It has the keys and their types; the resolver
/// has the rest of the rules.
/// </summary>
/// <param name="describe">Gives a field's comment, if it has one.</param>
internal sealed class JobSchema(Func<FieldDescriptor, string?> describe)
{
    private readonly JsonObject definitions = [];

    public string Write()
    {
        JsonObject schema = Message(Job.Descriptor);
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "A ShockPlatform job");
        schema["definitions"] = definitions;
        return schema.ToJsonString(new JsonSerializerOptions { WriteIndented = true });
    }

    private JsonObject Message(MessageDescriptor type)
    {
        var properties = new JsonObject();
        foreach (FieldDescriptor field in type.Fields.InDeclarationOrder())
        {
            JsonObject property = Field(field);
            if (describe(field) is { } description)
            {
                property["description"] = description;
            }

            properties[field.JsonName] = property;
        }

        return new JsonObject
        {
            ["type"] = "object",
            ["additionalProperties"] = false,
            ["properties"] = properties,
        };
    }

    private JsonObject Field(FieldDescriptor field)
    {
        if (field.IsMap)
        {
            return new JsonObject
            {
                ["type"] = "object",
                ["additionalProperties"] = Value(field.MessageType.Fields[2]),
            };
        }

        // A lone value may stand for a list of one.
        JsonObject list = new() { ["type"] = "array", ["items"] = Value(field) };
        return field switch
        {
            { IsRepeated: false } => Value(field),
            { FieldType: FieldType.Message } => list,
            _ => new JsonObject { ["anyOf"] = new JsonArray(list, Value(field)) },
        };
    }

    private JsonObject Value(FieldDescriptor field) =>
        field.FieldType switch
        {
            FieldType.Message when field.MessageType == ListValue.Descriptor => new()
            {
                ["type"] = "array",
                ["items"] = new JsonObject { ["type"] = "number" },
            },
            FieldType.Message => Reference(field.MessageType),
            FieldType.Enum => new()
            {
                ["enum"] = new JsonArray([
                    .. field
                        .EnumType.Values.Skip(1)
                        .Select(value => (JsonNode)ScalarBinder.ShortName(value)),
                ]),
            },
            FieldType.String => new() { ["type"] = new JsonArray("string", "number") },
            FieldType.Bool => new() { ["type"] = "boolean" },
            FieldType.Double => new() { ["type"] = "number" },
            _ => new() { ["type"] = "integer" },
        };

    // The name is entered first, since a message may hold itself. Draft 7 passes over the
    // neighbours of a bare $ref.
    private JsonObject Reference(MessageDescriptor type)
    {
        if (definitions.TryAdd(type.Name, null))
        {
            definitions[type.Name] = Message(type);
        }

        return new JsonObject
        {
            ["allOf"] = new JsonArray(new JsonObject { ["$ref"] = $"#/definitions/{type.Name}" }),
        };
    }
}
