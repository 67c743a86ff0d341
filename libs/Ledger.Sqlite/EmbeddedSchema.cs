namespace ShockPlatform.Ledger.Sqlite;

/// <summary>What a new store starts as. A test holds it to what the migrations make.</summary>
internal static class EmbeddedSchema
{
    public const string LatestMigration = "20261221091500_ResultMethods";

    public const string Settings = "PRAGMA page_size = 16384; PRAGMA journal_mode = WAL;";

    public static string Script()
    {
        using var script = new StreamReader(
            typeof(EmbeddedSchema).Assembly.GetManifestResourceStream("Schema.sql")!
        );
        return script.ReadToEnd();
    }
}
