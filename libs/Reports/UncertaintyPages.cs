using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

internal static class UncertaintyPages
{
    public static void Write(Result result, Page page) { }
}
