using System.CommandLine;
using System.Globalization;

namespace ShockPlatform.Cli.Commands;

/// <summary>A flag that takes a whole number within a range.</summary>
internal sealed class CountOption : Option<int?>
{
    public CountOption(string name, int least, int most, string description)
        : base(name)
    {
        HelpName = "N";
        Description = description;
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            if (
                !int.TryParse(text, CultureInfo.InvariantCulture, out int count)
                || count < least
                || count > most
            )
            {
                result.AddError(
                    $"{name}: '{text}' is not a whole number from {least:N0} to {most:N0}."
                );
            }

            return count;
        };
    }
}
