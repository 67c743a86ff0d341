using System.Text.Json;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Pipeline.Artifacts;

/// <summary>
/// A result holds each warning twice: as text, and with its code. These keep the two lists in step.
/// </summary>
internal static class WarningMessages
{
    public static string PublicName(this WarningCode code) =>
        JsonNamingPolicy.CamelCase.ConvertName(code.ToString());

    public static WarningDetail ToDetail(this Warning warning)
    {
        var detail = new WarningDetail { Code = warning.Code.PublicName(), Text = warning.Text };
        if (warning.Level is { } level)
        {
            detail.Level = level;
        }

        return detail;
    }

    /// <summary>A warning that was stored as text alone has no code.</summary>
    public static WarningDetail[] AllWarnings(this Result result) =>
        result.WarningDetails.Count > 0
            ? [.. result.WarningDetails]
            : [.. result.Warnings.Select(text => new WarningDetail { Text = text })];

    public static void Warn(this Result result, WarningCode code, string text) =>
        result.Warn([new Warning(code, text)]);

    public static void Warn(this Result result, IEnumerable<Warning> warnings) =>
        result.SetWarnings([.. result.AllWarnings(), .. warnings.Select(ToDetail)]);

    /// <summary>Leaves out repeats.</summary>
    public static void SetWarnings(this Result result, IReadOnlyList<WarningDetail> warnings)
    {
        result.WarningDetails.Clear();
        result.WarningDetails.AddRange(warnings.Distinct());
        result.Warnings.Clear();
        result.Warnings.AddRange(result.WarningDetails.Select(warning => warning.Text));
    }
}
