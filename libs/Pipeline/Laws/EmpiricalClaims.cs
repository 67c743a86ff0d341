using ShockPlatform.Engine.Distributions;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Laws;

/// <summary>The law of observed claims, each as likely as any other.</summary>
internal static class EmpiricalClaims
{
    public static Discrete Of(IEnumerable<double> claims)
    {
        KeyValuePair<double, int>[] counts =
        [
            .. claims.CountBy(claim => claim).OrderBy(entry => entry.Key),
        ];
        return new Discrete(
            [.. counts.Select(entry => entry.Key)],
            [.. counts.Select(entry => (double)entry.Value)]
        );
    }

    /// <summary>Null if the table has no claims.</summary>
    public static Discrete? Read(TableReader table, CancellationToken cancellation)
    {
        table.CheckRoles(["loss"]);
        if (table.RequiredColumn("loss", "amount", "claim", "size") is not { } column)
        {
            return null;
        }

        var claims = new List<double>();
        while (table.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            claims.Add(table.Number(column, Bounds.Amount));
        }

        table.Finish();
        if (claims.Count == 0)
        {
            table.ReportHeader("", "has a header but no claims. Add at least one row.");
            return null;
        }

        return Of(claims);
    }
}
