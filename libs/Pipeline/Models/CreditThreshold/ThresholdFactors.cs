using Google.Protobuf.Collections;
using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CreditThreshold;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Models.Credit;
using ShockPlatform.Pipeline.Reading;
using Field = ShockPlatform.Pipeline.Faults.Field;

namespace ShockPlatform.Pipeline.Models.CreditThreshold;

/// <summary>A threshold model's checked factors. With none in the job, the space has one.</summary>
/// <param name="Correlations">Each one's asset correlation, or NaN.</param>
internal sealed record ThresholdFactors(string[] Names, double[] Correlations, FactorSpace Space)
{
    private const int Most = 500;
    private const double EigenvalueSlack = 1e-10;

    private static readonly Bounds Correlation = new(-1, 1, "a correlation");

    /// <summary>Null after a fault.</summary>
    public static ThresholdFactors? Resolve(CreditThresholdModel model, Field at)
    {
        FaultMark since = at.Mark();
        int count = model.Factors.Count;
        if (count > Most)
        {
            return at["factors"]
                .Refuse<ThresholdFactors>($"has {count:N0} entries, past the limit of {Most}.");
        }

        UniqueNames.Of(model.Factors.Select(factor => factor.Name), at["factors"]);
        double[] correlations =
        [
            .. model.Factors.Select(
                (factor, k) =>
                    factor.HasAssetCorrelation
                        ? at["factors"]
                            [k]["assetCorrelation"]
                            .Checked(factor.AssetCorrelation, ScaleResolver.AssetCorrelation)
                        : double.NaN
            ),
        ];
        double[][]? matrix =
            model.FactorCorrelation.Count > 0
                ? Matrix(model.FactorCorrelation, count, at["factorCorrelation"])
                : null;
        if (count > 1 && model.FactorCorrelation.Count == 0)
        {
            at.Source.Warn(
                WarningCode.Assumed,
                "The factors are taken as independent, which real sectors seldom are. Give their "
                    + $"correlations in {at["factorCorrelation"].Path}."
            );
        }

        return since.IsClean
            ? new ThresholdFactors(
                [.. model.Factors.Select(factor => factor.Name)],
                correlations,
                new FactorSpace(Math.Max(count, 1), (i, j) => matrix?[i][j] ?? 0)
            )
            : null;
    }

    /// <summary>-1 if no factor has the name, whose case plays no part.</summary>
    public int IndexOf(string name) =>
        Array.IndexOf(Names, name) is >= 0 and var exact
            ? exact
            : Array.FindIndex(Names, known =>
                known.Equals(name, StringComparison.OrdinalIgnoreCase)
            );

    public string Complaint(string name) =>
        name.Length == 0
            ? $"is missing. Give one of the factors: {Spelling.List(Names)}."
            : $"{Fault.Quote(name)} is not one of the factors. {Spelling.Advice(name, Names)}";

    private static double[][]? Matrix(RepeatedField<ListValue> rows, int count, Field at)
    {
        FaultMark since = at.Mark();
        if (rows.Count != count || rows.Any(row => row.Values.Count != count))
        {
            return at.Refuse<double[][]>(
                count == 0
                    ? "needs factors. Give some, or leave it out."
                    : $"must have {count} rows of {count} numbers, in the order of the factors."
            );
        }

        double[][] values =
        [
            .. rows.Select(
                (row, i) =>
                    row
                        .Values.Select(
                            (value, j) =>
                                at[i]
                                    [j]
                                    .Required(value.HasNumberValue, value.NumberValue, Correlation)
                        )
                        .ToArray()
            ),
        ];
        for (int i = 0; i < count; i++)
        {
            if (Math.Abs(values[i][i] - 1) > Special.Dust)
            {
                at[i][i].Report("is on the diagonal, and must be 1.");
            }

            foreach (
                int j in Enumerable
                    .Range(0, i)
                    .Where(j => Math.Abs(values[i][j] - values[j][i]) > Special.Dust)
            )
            {
                at[i]
                    [j]
                    .Report(
                        $"is {values[i][j]}, but [{j}][{i}] is {values[j][i]}. The matrix must be "
                            + "symmetric."
                    );
            }
        }

        if (
            since.IsClean
            && new CorrelationMatrix(values).LeastEigenvalue(count)
                is < -EigenvalueSlack
                    and double least
        )
        {
            at.Report(
                $"is not positive semi-definite: its least eigenvalue is {least:G6}. No factors "
                    + "have these correlations."
            );
        }

        return values;
    }
}
