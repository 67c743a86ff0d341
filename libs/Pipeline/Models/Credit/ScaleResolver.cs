using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>Reads a master scale, from a table or from the job.</summary>
internal static class ScaleResolver
{
    /// <summary>Beyond it a default is all but a step function of the factor.</summary>
    public static Bounds AssetCorrelation { get; } = new(0, 0.99, "an asset correlation");

    public static ColumnRole CorrelationRole { get; } =
        new("assetCorrelation", ValueKind.Fraction, "the asset correlations")
        {
            Plain = ["asset corr", "correlation", "r squared", "rsq", "r2"],
            Hints = ["correlation", "corr", "rho", "rsq"],
            NeedsHint = true,
        };

    /// <summary>Null if there is none, and after a fault.</summary>
    /// <param name="hasCorrelations">The model can use an asset correlation for each grade.</param>
    public static MasterScale? Read(
        Table? ratings,
        Field at,
        ModelScope scope,
        bool hasCorrelations
    ) =>
        ratings is null
            ? null
            : scope.Tables.Read(ratings, at, table => Read(table, at, hasCorrelations));

    /// <summary>Null after a fault.</summary>
    public static MasterScale? Inline(IReadOnlyList<RatingGrade> grades, Field at)
    {
        FaultMark since = at.Mark();
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        var resolved = new List<Grade>();
        foreach ((int i, RatingGrade grade) in grades.Index())
        {
            if (grade.Name.Length == 0 || !seen.Add(grade.Name))
            {
                at[i]["name"].Report("is missing or repeated. Give each grade a name of its own.");
            }

            resolved.Add(
                new Grade(
                    grade.Name,
                    at[i]["pd"].Required(grade.HasPd, grade.Pd, Bounds.Probability),
                    grade.HasAssetCorrelation
                        ? at[i]
                            ["assetCorrelation"]
                            .Checked(grade.AssetCorrelation, AssetCorrelation)
                        : double.NaN
                )
            );
        }

        return since.IsClean ? new MasterScale(resolved) { ReplacesPds = true } : null;
    }

    private static MasterScale? Read(TableReader table, Field at, bool hasCorrelations)
    {
        FaultMark since = at.Mark();
        table.Columns.CheckRoles(
            hasCorrelations ? ["rating", "pd", CorrelationRole.Name] : ["rating", "pd"]
        );
        int? rating = table.Columns.Required(CommonRoles.Rating);
        int? pd = table.Columns.Required(LoanColumns.Pd);
        int? correlation = hasCorrelations ? table.Columns.Optional(CorrelationRole) : null;
        if (rating is null || pd is null)
        {
            return null;
        }

        var lines = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        var grades = new List<Grade>();
        while (table.MoveNext())
        {
            string name = table.Text(rating.Value).ToString();
            if (name.Length == 0 || !lines.TryAdd(name, table.Line))
            {
                string problem =
                    name.Length == 0
                        ? "is empty"
                        : $"{Fault.Quote(name)} is repeated from line {lines[name]}";
                table.Report(
                    table.Line,
                    table.Header[rating.Value],
                    $"{problem}. Give each rating one row."
                );
            }

            grades.Add(
                new Grade(
                    name,
                    table.Number(pd.Value, Bounds.Probability),
                    table.NumberIfGiven(correlation, AssetCorrelation)
                )
            );
        }

        table.Finish();
        if (grades.Count == 0 && since.IsClean)
        {
            table.ReportHeader("", "has a header but no ratings. Add at least one row.");
        }

        return since.IsClean ? new MasterScale(grades) : null;
    }
}
