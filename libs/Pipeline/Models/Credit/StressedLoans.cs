using ShockPlatform.Engine.Distributions;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>How a model takes a stress of the severity.</summary>
/// <param name="HasSeverity">
/// By obligor: a law of the job's multiplies its loss, which then has no limit.
/// </param>
/// <param name="ScalesRandomLgd">
/// A beta loss is multiplied as a whole, where otherwise its mean is raised within the exposure.
/// </param>
internal sealed record LossRules(Func<int, bool> HasSeverity, bool ScalesRandomLgd);

/// <summary>
/// A tape's obligors under a scope's stress, with each borrower's facilities added up.
/// </summary>
internal sealed class StressedLoans
{
    private readonly LoanTape tape;
    private readonly ModelScope scope;
    private readonly LossRules rules;
    private readonly bool hasLgds;

    public StressedLoans(LoanTape tape, ModelScope scope, LossRules rules)
    {
        this.tape = tape;
        this.scope = scope;
        this.rules = rules;
        hasLgds = scope.IsStressed && tape.HasLgds;
        double[] byRow = scope.IsStressed
            ? [.. Enumerable.Range(0, tape.Rows).Select(StressedLoss)]
            : PlainLosses();
        Losses = tape.Facilities is null ? byRow : tape.SumByObligor(row => byRow[row]);
        if (tape.Facilities is not null)
        {
            double[] rows = tape.SumByObligor(_ => 1);
            Shares =
            [
                .. tape.Facilities.ObligorOfRow.Select(
                    (obligor, row) =>
                        Losses[obligor] > 0 ? byRow[row] / Losses[obligor] : 1 / rows[obligor]
                ),
            ];
        }

        RandomLgds = tape.LgdDeviations.Exists(deviation => deviation > 0) ? Betas() : null;
    }

    /// <summary>By obligor: exposure times loss given default.</summary>
    public double[] Losses { get; }

    /// <summary>Each row's part of that. Null if each obligor has one row.</summary>
    public double[]? Shares { get; }

    /// <summary>
    /// By obligor, what multiplies its loss. Null if no loss given default is random.
    /// </summary>
    public Severity?[]? RandomLgds { get; }

    /// <summary>For one year, and before any multiplier.</summary>
    public double[] Pds()
    {
        double[] pds = [.. tape.Pds];
        for (int i = 0; i < pds.Length && scope.IsStressed && tape.Scale is not null; i++)
        {
            if (pds[i] < 1 && !tape.Sources.Contains(i))
            {
                pds[i] = tape.Scale.Notched(pds[i], tape.Grades[i], scope.Notches(i));
            }
        }

        return pds;
    }

    private double[] PlainLosses()
    {
        var losses = new double[tape.Rows];
        for (int row = 0; row < losses.Length; row++)
        {
            losses[row] = tape.Exposures[row] * tape.Lgds[row];
        }

        return losses;
    }

    private double StressedLoss(int row)
    {
        int obligor = tape.ObligorOf(row);
        double loss = scope.Loss(
            obligor,
            tape.Exposures[row] * Math.Min(tape.Lgds[row] * scope.LgdScale(obligor, row), 1)
        );
        return !hasLgds || tape.Sources.Contains(obligor) || rules.HasSeverity(obligor)
            ? loss
            : Math.Min(loss, tape.Exposures[row]);
    }

    // The mean of the beta law. A multiplier below 1 scales the whole law.
    private double MeanLgd(int row)
    {
        int obligor = tape.ObligorOf(row);
        double severity = rules.ScalesRandomLgd ? 1 : Math.Max(scope.Loss(obligor, 1), 1);
        return Math.Min(tape.Lgds[row] * scope.LgdScale(obligor, row) * severity, 1);
    }

    // A stress keeps the deviation's share of the greatest that the mean allows.
    private double Deviation(int row)
    {
        double deviation = tape.LgdDeviations[row];
        double mean = MeanLgd(row);
        return deviation == 0 || mean == tape.Lgds[row]
            ? deviation
            : deviation * RandomLgd.Widest(mean) / RandomLgd.Widest(tape.Lgds[row]);
    }

    // The LGDs of one borrower's facilities rise and fall together, so their deviations add up.
    private Severity?[] Betas() =>
        [.. tape.MeanByObligor(MeanLgd).Zip(tape.MeanByObligor(Deviation), new RandomLgd().Of)];
}
