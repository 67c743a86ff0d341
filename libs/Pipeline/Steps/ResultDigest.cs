using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Artifacts;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>
/// The SHA-256 of a run's figures, in the layout of docs/results.md. It does not depend on how they
/// are stored or printed.
/// </summary>
internal static class ResultDigest
{
    public static string Of(
        RiskFigures figures,
        IReadOnlyList<NamedShares> tables,
        IEnumerable<KeyValuePair<string, Estimate>> answers
    )
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData("shock.v1 figures\n"u8);
        Append<Estimate>(
            hash,
            [figures.Moments.Mean, figures.Moments.StandardDeviation, figures.Moments.Skewness]
        );
        Append<double>(hash, [.. figures.Levels.Select(level => level.Level)]);
        Append<Estimate>(
            hash,
            [
                .. figures.Levels.SelectMany(level =>
                    (Estimate[])[level.ValueAtRisk, level.ExpectedShortfall]
                ),
            ]
        );
        foreach (NamedShares table in tables)
        {
            Append<byte>(hash, Encoding.UTF8.GetBytes(table.Column));
            Append(hash, table.Names.Ends);
            Append(hash, table.Names.Bytes);
            Append<double>(hash, table.Shares.Means);
            foreach (
                EstimateColumn column in table.Shares.Levels.SelectMany(level =>
                    (EstimateColumn[])[level.ValueAtRisk, level.ExpectedShortfall]
                )
            )
            {
                Append<double>(hash, column.Values);
                Append<double>(hash, column.Errors);
            }
        }

        foreach ((string name, Estimate answer) in answers)
        {
            Append<byte>(hash, Encoding.UTF8.GetBytes(name));
            Append<Estimate>(hash, [answer]);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>That of a run of both engines.</summary>
    public static string Of(string analytic, string simulated) =>
        Convert.ToHexStringLower(
            SHA256.HashData(Encoding.ASCII.GetBytes($"shock.v1 both\n{analytic}{simulated}"))
        );

    /// <summary>That of a result to which a later step added figures.</summary>
    /// <param name="part">What was added.</param>
    public static string Extended(
        string earlier,
        string part,
        IEnumerable<Contracts.V1.Figure?> figures
    )
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.ASCII.GetBytes($"shock.v1 {part}\n{earlier}"));
        Append<Estimate>(
            hash,
            [.. figures.OfType<Contracts.V1.Figure>().Select(Figures.ToEstimate)]
        );
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    // Every processor that .NET supports for this product is little-endian.
    private static void Append<T>(IncrementalHash hash, ReadOnlySpan<T> values)
        where T : struct
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        hash.AppendData(BitConverter.GetBytes((long)bytes.Length));
        hash.AppendData(bytes);
    }
}
