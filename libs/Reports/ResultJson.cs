using Google.Protobuf;

namespace ShockPlatform.Reports;

internal static class ResultJson
{
    // Zeros are written out, so that a VaR of 0 is not a missing key.
    private static readonly JsonFormatter Formatter = new(
        JsonFormatter
            .Settings.Default.WithFormatDefaultValues(formatDefaultValues: true)
            .WithIndentation()
    );

    public static string Of(IMessage message) => Formatter.Format(message);
}
