using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

internal static class CompanyPages
{
    public static void Write(Result result, Page page) { }
}
