using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http;
using ShockPlatform.Hosting;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Coordination.Rest;

/// <summary>
/// Transcoding passes over what it does not know. A misspelt key or filter must be refused, as it
/// is everywhere else.
/// </summary>
internal static class StrictRequests
{
    public static async Task Check(HttpContext context, RequestDelegate next)
    {
        if (context.GetEndpoint()?.Metadata.GetMetadata<GrpcJsonTranscodingMetadata>() is { } route)
        {
            MessageDescriptor type = route.MethodDescriptor.InputType;
            bool hasBody = route.HttpRule.Body.Length > 0;
            string[] keys = hasBody
                ? []
                :
                [
                    .. type
                        .Fields.InDeclarationOrder()
                        .SelectMany(field => (string[])[field.JsonName, field.Name])
                        .Distinct(),
                ];
            if (context.Request.Query.Keys.Except(keys).FirstOrDefault() is { } unknown)
            {
                throw Errors.Invalid(
                    Fault.Quote(unknown),
                    $"is not a parameter of this route. {Spelling.Advice(unknown, keys)}"
                );
            }

            if (hasBody)
            {
                ReadOnlyMemory<byte> body = await RequestBody.Read(
                    context,
                    ServiceHost.MostMessageBytes
                );
                using var reader = new StreamReader(new MemoryStream(body.ToArray()));
                context.Request.Body = new MemoryStream(
                    Encoding.UTF8.GetBytes(
                        Checked(await reader.ReadToEndAsync(context.RequestAborted), type)
                    )
                );
                context.Request.ContentType = "application/json";
                context.Request.ContentLength = null;
            }
        }

        await next(context);
    }

    // A job goes on as its text, so that it is read, and its faults are named, just as a job file's
    // are.
    private static string Checked(string json, MessageDescriptor type)
    {
        try
        {
            json = string.IsNullOrWhiteSpace(json) ? "{}" : json;
            using var document = JsonDocument.Parse(
                json,
                new JsonDocumentOptions { AllowDuplicateProperties = false }
            );
            if (
                JsonNode.Parse(json) is JsonObject request
                && request["input"] is JsonObject input
                && input["job"] is JsonObject
                && !input.ContainsKey("text")
            )
            {
                input.Remove("job");
                input["text"] = document
                    .RootElement.GetProperty("input")
                    .GetProperty("job")
                    .GetRawText();
                json = request.ToJsonString();
            }

            JsonParser.Default.Parse(json, type);
            return json;
        }
        catch (Exception failure)
            when (failure
                    is JsonException
                        or InvalidJsonException
                        or InvalidProtocolBufferException
                        or InvalidOperationException
            )
        {
            throw Errors.Invalid("body", $"is not a valid {type.Name}. {failure.Message}");
        }
    }
}
