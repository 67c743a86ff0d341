using Google.Protobuf.Collections;
using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Engine.Copulas;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Laws;
using Copula = ShockPlatform.Engine.Copulas.Copula;
using Field = ShockPlatform.Pipeline.Faults.Field;

namespace ShockPlatform.Pipeline.Models.Combined;

/// <summary>
/// Copulas and correlation matrices whose coordinates are a combined model's parts.
/// </summary>
internal static class PartCopula
{
    /// <summary>Null after a fault.</summary>
    public static Copula? Resolve(Contracts.V1.Copula copula, int parts, Field at)
    {
        if (parts < 2)
        {
            return at.Refuse<Copula>("joins two parts or more, and there is one. Leave it out.");
        }

        bool fits =
            Fits(copula.Gaussian?.Correlation, parts, at["gaussian"]["correlation"])
            && Fits(copula.StudentT?.Correlation, parts, at["studentT"]["correlation"]);
        return fits ? new CopulaResolver(parts).Resolve(copula, at)?.Copula : null;
    }

    /// <summary>Checks a matrix as a Gaussian copula's is checked. Null after a fault.</summary>
    /// <param name="at">The place that holds the key correlation.</param>
    public static CorrelationMatrix? Matrix(IEnumerable<ListValue> rows, int parts, Field at)
    {
        var copula = new Contracts.V1.Copula { Gaussian = new() { Correlation = { rows } } };
        if (!Fits(copula.Gaussian.Correlation, parts, at["correlation"]))
        {
            return null;
        }

        Field scratch = new JobSource("").Root;
        ResolvedCopula? resolved = new CopulaResolver(parts).Resolve(copula, scratch);
        foreach (Fault fault in scratch.Source.Faults.Listed)
        {
            at.Source.Report(
                at.Path + fault.Field[scratch["gaussian"].Path.Length..],
                fault.Message
            );
        }

        return (resolved?.Copula as Elliptical)?.Correlations;
    }

    /// <summary>Null for a family that has none.</summary>
    public static CorrelationMatrix? MatrixOf(Copula copula) =>
        copula switch
        {
            Elliptical elliptical => elliptical.Correlations,
            _ when copula == FrechetMixture.Independent => new(0),
            _ when copula == FrechetMixture.Comonotonic => new(1),
            _ when copula == FrechetMixture.Countermonotonic => new(-1),
            _ => null,
        };

    private static bool Fits(RepeatedField<ListValue>? rows, int parts, Field at)
    {
        bool fits =
            rows is null or []
            || (rows.Count == parts && rows.All(row => row.Values.Count == parts));
        if (!fits)
        {
            at.Report(
                $"must have {parts} rows of {parts} numbers, one for each part in their order."
            );
        }

        return fits;
    }
}
