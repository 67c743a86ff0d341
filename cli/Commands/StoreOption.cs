using System.CommandLine;

namespace ShockPlatform.Cli.Commands;

internal sealed class StoreOption : Option<string>
{
    public StoreOption()
        : base("--store")
    {
        HelpName = "DIR";
        Description = "The folder of shock.db. Default SHOCK_STORE, or else ShockPlatform in your data folder.";
        Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: "" }])
            {
                result.AddError("--store needs a folder.");
            }
        });
    }

    public string Directory(ParseResult parsed)
    {
        string? chosen = parsed.GetValue(this) ?? Environment.GetEnvironmentVariable("SHOCK_STORE");
        return string.IsNullOrEmpty(chosen)
            ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "ShockPlatform")
            : chosen;
    }
}
