using System.CommandLine;

namespace ShockPlatform.Cli.Commands;

/// <summary>A flag that sets one field of a request.</summary>
/// <param name="Field">Its number.</param>
internal sealed record FieldFlag(Option<string> Flag, int Field);
