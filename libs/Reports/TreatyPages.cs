using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

internal static class TreatyPages
{
    public static void Write(Result result, Page page) { }
}
