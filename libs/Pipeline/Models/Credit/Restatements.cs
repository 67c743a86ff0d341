using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>A book on the way from an earlier one to the present one.</summary>
/// <param name="Borrowers">The names of those that this step changes.</param>
internal sealed record Restatement(
    WalkCause Cause,
    CreditSource Source,
    LoanTape Tape,
    string[] Borrowers
);

/// <summary>
/// Changes an earlier book into the present one, one cause at a time. Borrowers are matched by
/// name. Those that leave go first and those that join come last, so that each book has only
/// sectors that its model knows.
/// </summary>
internal sealed class Restatements
{
    private readonly CreditSource earlier;
    private readonly CreditSource present;
    private readonly Borrowers then;
    private readonly Borrowers now;

    // By earlier obligor: its place among the present ones, or -1.
    private readonly int[] places;

    public Restatements(CreditSource earlier, CreditSource present)
    {
        this.earlier = earlier;
        this.present = present;
        then = Borrowers.Of(earlier.Tape);
        now = Borrowers.Of(present.Tape);
        places =
        [
            .. Enumerable
                .Range(0, earlier.Tape.Count)
                .Select(i => present.Tape.Names.IndexOf(earlier.Tape.Names[i])),
        ];
    }

    public IEnumerable<Restatement> InOrder()
    {
        LoanTape tape = earlier.Tape;
        tape = tape with
        {
            Exposures = ByRow(tape, (row, i) => places[i] < 0 ? 0 : tape.Exposures[row]),
        };
        yield return Step(WalkCause.Repaid, tape, i => places[i] < 0);

        double[] rows = tape.SumByObligor(_ => 1);
        tape = tape with
        {
            Exposures = Restated(tape.Exposures, HasNewExposure, (row, i) =>
                now.Exposures[places[i]]
                * (
                    then.Exposures[i] > 0
                        ? earlier.Tape.Exposures[row] / then.Exposures[i]
                        : 1 / rows[i]
                )
            ),
        };
        yield return Step(WalkCause.Exposure, tape, HasNewExposure);

        tape = tape with
        {
            Pds = [.. tape.Pds.Select((pd, i) => places[i] < 0 ? pd : present.Tape.Pds[places[i]])],
        };
        yield return Step(WalkCause.Pd, tape, i =>
            places[i] >= 0 && Differ(earlier.Tape.Pds[i], present.Tape.Pds[places[i]])
        );

        tape = tape with
        {
            Lgds = Restated(tape.Lgds, HasNewLgd, (_, i) => now.Lgds[places[i]]),
            LgdDeviations = Restated(
                ByRow(tape, (row, _) => tape.LgdDeviationOf(row)),
                HasNewLgd,
                (_, i) => now.Deviations[places[i]]
            ),
        };
        yield return Step(WalkCause.Lgd, tape, HasNewLgd);

        HashSet<int> staying = [.. places.Where(place => place >= 0)];
        LoanTape last = present.Tape;
        yield return new Restatement(
            WalkCause.Model,
            present,
            last with
            {
                Exposures = ByRow(last, (row, i) => staying.Contains(i) ? last.Exposures[row] : 0),
            },
            NamesIn(last, staying.Contains)
        );
        yield return new Restatement(
            WalkCause.New,
            present,
            last,
            NamesIn(last, i => !staying.Contains(i))
        );
    }

    private static bool Differ(double a, double b) =>
        Math.Abs(a - b) > Special.Dust * Math.Max(a, b);

    private static List<double> ByRow(LoanTape tape, Func<int, int, double> ofRowAndObligor) =>
        [
            .. Enumerable
                .Range(0, tape.Rows)
                .Select(row => ofRowAndObligor(row, tape.ObligorOf(row))),
        ];

    private static string[] NamesIn(LoanTape tape, Func<int, bool> isChosen) =>
        [.. Enumerable.Range(0, tape.Count).Where(isChosen).Select(i => tape.Names[i])];

    private Restatement Step(WalkCause cause, LoanTape tape, Func<int, bool> isChanged) =>
        new(cause, earlier, tape, NamesIn(tape, isChanged));

    private List<double> Restated(
        List<double> column,
        Func<int, bool> isChanged,
        Func<int, int, double> anew
    ) => ByRow(earlier.Tape, (row, i) => isChanged(i) ? anew(row, i) : column[row]);

    private bool HasNewExposure(int i) =>
        places[i] >= 0 && Differ(then.Exposures[i], now.Exposures[places[i]]);

    private bool HasNewLgd(int i) =>
        places[i] >= 0
        && now.Exposures[places[i]] > 0
        && (
            Differ(then.Lgds[i], now.Lgds[places[i]])
            || Differ(then.Deviations[i], now.Deviations[places[i]])
        );

    private sealed record Borrowers(double[] Exposures, double[] Lgds, double[] Deviations)
    {
        public static Borrowers Of(LoanTape tape) =>
            new(
                tape.SumByObligor(row => tape.Exposures[row]),
                tape.MeanByObligor(row => tape.Lgds[row]),
                tape.MeanByObligor(tape.LgdDeviationOf)
            );
    }
}
