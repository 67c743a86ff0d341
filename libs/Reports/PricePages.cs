using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

internal static class PricePages
{
    public static void Write(Result result, Page page) { }
}
