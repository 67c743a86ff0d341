using ShockPlatform.Engine.Measures;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>The names of Basel's asset classes, as jobs and tapes write them.</summary>
internal static class AssetClasses
{
    // The first of each is ours.
    private static readonly Dictionary<AssetClass, string[]> Spellings = new()
    {
        [AssetClass.Corporate] =
        [
            "corporate",
            "corporates",
            "corp",
            "large corporate",
            "SME",
            "corporate SME",
            "SME corporate",
        ],
        [AssetClass.Sovereign] = ["sovereign", "sovereigns", "central government"],
        [AssetClass.Bank] = ["bank", "banks", "institution", "institutions"],
        [AssetClass.LargeFinancial] =
        [
            "largeFinancial",
            "large financial institution",
            "unregulated financial",
        ],
        [AssetClass.SpecialisedLending] =
        [
            "specialisedLending",
            "specialized lending",
            "project finance",
            "object finance",
            "commodities finance",
            "income-producing real estate",
            "IPRE",
        ],
        [AssetClass.Hvcre] = ["hvcre", "high-volatility commercial real estate"],
        [AssetClass.Mortgage] =
        [
            "mortgage",
            "mortgages",
            "residential mortgage",
            "residential mortgages",
            "retail mortgage",
        ],
        [AssetClass.Revolving] =
        [
            "revolving",
            "QRRE",
            "qualifying revolving",
            "qualifying revolving retail",
            "retail revolving",
            "revolver",
        ],
        [AssetClass.Transactor] = ["transactor", "QRRE transactor"],
        [AssetClass.OtherRetail] = ["otherRetail", "retail other", "retail SME", "SME retail"],
    };

    private static readonly Dictionary<string, AssetClass> ByName = Spellings
        .SelectMany(entry =>
            entry.Value.Select(name => KeyValuePair.Create(Spelling.Bare(name), entry.Key))
        )
        .ToDictionary();

    public static string NameOf(AssetClass kind) => Spellings[kind][0];

    public static AssetClass? Named(string name) =>
        ByName.TryGetValue(Spelling.Bare(name), out AssetClass kind) ? kind : null;

    /// <summary>Null for an empty name, and after a fault.</summary>
    public static AssetClass? Checked(string name, Field at)
    {
        if (name.Length > 0 && Named(name) is null)
        {
            at.Report(Complaint(name));
        }

        return Named(name);
    }

    public static string Complaint(string name) =>
        $"{Fault.Quote(name)} is not one of Basel's asset classes. Give one of "
        + $"{string.Join(", ", Spellings.Keys.Select(NameOf))}.";
}
