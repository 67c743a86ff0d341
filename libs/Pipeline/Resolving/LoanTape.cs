using ShockPlatform.Engine.Measures;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>One text per row, kept as an index into its distinct values.</summary>
internal sealed class LabelColumn(string column)
{
    public string Column => column;

    public TextColumn Values { get; } = new();

    public List<int> Codes { get; } = [];

    public void Add(ReadOnlySpan<char> label) => Codes.Add(Values.IndexOrAdd(label));
}

/// <summary>The rows of a tape on which a borrower may have several.</summary>
internal sealed record Facilities(TextColumn Names, List<int> ObligorOfRow);

/// <summary>
/// A credit book as it was read, by column. A row is a facility, and an obligor has one or several.
/// A column that the book does not have is empty, and a number that a row does not give is NaN.
/// </summary>
/// <param name="Names">Of the obligors.</param>
internal sealed record LoanTape(TextColumn Names, LabelColumn[] Labels, MasterScale? Scale)
{
    /// <summary>Null if each obligor has one row.</summary>
    public Facilities? Facilities { get; init; }

    /// <summary>By obligor, for one year. For one of the <see cref="Sources"/>, its rate.</summary>
    public List<double> Pds { get; init; } = [];

    /// <summary>By obligor: its place on the master scale, or -1.</summary>
    public List<int> Grades { get; } = [];

    /// <summary>The units that are no loans, and have a rate of losses in place of a PD.</summary>
    public HashSet<int> Sources { get; } = [];

    /// <summary>
    /// The units that stand for several alike obligors, whose whole exposure their row has.
    /// </summary>
    public Dictionary<int, int> Counts { get; } = [];

    public List<double> Exposures { get; init; } = [];

    public List<double> Lgds { get; init; } = [];

    public List<double> LgdDeviations { get; init; } = [];

    public List<AssetClass?> AssetClasses { get; } = [];

    /// <summary>In years.</summary>
    public List<double> Maturities { get; } = [];

    /// <summary>In millions.</summary>
    public List<double> Sales { get; } = [];

    /// <summary>For a loan in default: its expected loss as a share of its exposure.</summary>
    public List<double> BestEstimates { get; } = [];

    public int Count => Pds.Count;

    public int Rows => Exposures.Count;

    public int ObligorOf(int row) => Facilities?.ObligorOfRow[row] ?? row;

    public bool IsInDefault(int obligor) => Pds[obligor] == 1 && !Sources.Contains(obligor);

    public double LgdDeviationOf(int row) => LgdDeviations.Count > 0 ? LgdDeviations[row] : 0;

    public AssetClass? AssetClassOf(int row) => AssetClasses.Count > 0 ? AssetClasses[row] : null;

    public double SalesOf(int row) => Sales.Count > 0 ? Sales[row] : double.NaN;

    public double[] SumByObligor(Func<int, double> ofRow)
    {
        var sums = new double[Count];
        for (int row = 0; row < Rows; row++)
        {
            sums[ObligorOf(row)] += ofRow(row);
        }

        return sums;
    }

    /// <summary>
    /// Of a quantity over each obligor's rows, weighted by exposure. It is 0 for an obligor with
    /// none.
    /// </summary>
    public double[] MeanByObligor(Func<int, double> ofRow)
    {
        if (Facilities is null)
        {
            return [.. Enumerable.Range(0, Rows).Select(ofRow)];
        }

        return
        [
            .. SumByObligor(row => Exposures[row] * ofRow(row))
                .Zip(SumByObligor(row => Exposures[row]), (sum, exposure) =>
                    exposure > 0 ? sum / exposure : 0
                ),
        ];
    }

    /// <summary>
    /// Without any, its exposures are amounts of loss, which a stress of the severity may raise.
    /// </summary>
    public bool HasLgds => Lgds.Exists(lgd => lgd != 1);
}
