using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>
/// What the inline units of both credit models have. A number that is not given is null.
/// </summary>
internal sealed record InlineLoan(double Exposure, double Lgd, IDictionary<string, string> Labels)
{
    public double? Pd { get; init; }

    public string Rating { get; init; } = "";

    /// <summary>In place of a PD, already checked.</summary>
    public double? Rate { get; init; }

    public double? LgdDeviation { get; init; }

    public bool HasSeverity { get; init; }

    public string AssetClass { get; init; } = "";

    public double? Maturity { get; init; }

    public double? Sales { get; init; }

    /// <summary>Checks it, and makes it the tape's next obligor.</summary>
    public void AddTo(LoanTape tape, Field at)
    {
        AddPd(tape, at);
        tape.Exposures.Add(Exposure);
        tape.Lgds.Add(Lgd);
        tape.LgdDeviations.Add(CheckedDeviation(at["lgdDeviation"]));
        tape.AssetClasses.Add(AssetClasses.Checked(AssetClass, at["assetClass"]));
        tape.Maturities.Add(
            Maturity is { } years
                ? at["maturity"].Checked(years, BaselColumns.MaturityBounds)
                : double.NaN
        );
        tape.Sales.Add(
            Sales is { } millions
                ? at["sales"].Checked(millions, BaselColumns.SalesBounds)
                : double.NaN
        );
        foreach (LabelColumn labels in tape.Labels)
        {
            if (!Labels.TryGetValue(labels.Column, out string? label))
            {
                at["labels"]
                    [labels.Column]
                    .Report(
                        "is missing, and groupBy asks for it. Add labels: "
                            + $"{{{labels.Column}: ...}} to this unit."
                    );
            }

            labels.Add(label);
        }
    }

    private void AddPd(LoanTape tape, Field at)
    {
        int grade = tape.Scale?.PlaceOf(Rating) ?? -1;
        if (Rating.Length > 0 && grade < 0)
        {
            at["rating"]
                .Report(
                    tape.Scale?.Complaint(Rating)
                        ?? "needs a master scale. Give the model a table of rating and PD under ratings."
                );
        }

        if (Rate is not null)
        {
            tape.Sources.Add(tape.Count);
        }

        double ofGrade = grade >= 0 ? tape.Scale!.Grades[grade].Pd : double.NaN;
        bool takesGrade =
            Rating.Length > 0 && (Pd is null || (tape.Scale is { ReplacesPds: true } && Pd != 1));
        tape.Grades.Add(grade);
        tape.Pds.Add(
            Rate
                ?? (
                    takesGrade
                        ? ofGrade
                        : at["pd"].Required(Pd is not null, Pd ?? 0, Bounds.Probability)
                )
        );
    }

    private double CheckedDeviation(Field at)
    {
        if (LgdDeviation is not null && HasSeverity)
        {
            at.Report("cannot stand beside a severity. Give one of them.");
            return 0;
        }

        double deviation = at.Checked(LgdDeviation ?? 0, Bounds.Share);
        if (RandomLgd.Complaint(Lgd, deviation) is { } complaint)
        {
            at.Report(complaint);
        }

        return deviation;
    }
}
