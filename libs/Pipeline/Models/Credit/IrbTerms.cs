using System.Globalization;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>One row's regulatory figures, with the inputs as the formula took them.</summary>
internal readonly record struct IrbRow(
    AssetClass AssetClass,
    double Exposure,
    double Pd,
    double Lgd,
    double Maturity
)
{
    public double ExpectedLoss { get; init; }

    public double Capital { get; init; }

    public bool IsPdFloored { get; init; }

    public bool IsLgdFloored { get; init; }
}

/// <summary>A job's checked settings for Basel IRB capital.</summary>
/// <param name="PdFloors">By asset class, as the LGD's are.</param>
internal sealed record IrbTerms(
    AssetClass AssetClass,
    double Maturity,
    double[] PdFloors,
    double[] LgdFloors,
    double ScalingFactor,
    DateOnly? AsOf
)
{
    private static readonly Bounds Scaling = new(0.1, 10, "a multiplier");

    /// <summary>
    /// Null unless the job asks for capital, and the scope is that of its own model.
    /// </summary>
    public static IrbTerms? Of(ModelScope scope) =>
        scope is { Salt: 0, Job.Capital: { } capital }
            ? Of(capital, scope.At.Source.Root["capital"]["irb"])
            : null;

    public static IrbTerms Of(CapitalSettings capital, Field at)
    {
        IrbSettings settings = capital.Irb ?? new IrbSettings();
        bool isDate = DateOnly.TryParseExact(
            settings.AsOf,
            "yyyy-MM-dd",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out DateOnly asOf
        );
        if (settings.AsOf.Length > 0 && !isDate)
        {
            at["asOf"].Report("should be a date, written YYYY-MM-DD.");
        }

        return new IrbTerms(
            AssetClasses.Checked(settings.AssetClass, at["assetClass"]) ?? AssetClass.Corporate,
            capital.Maturity,
            Floors(settings.PdFloors, BaselIrb.PdFloor, at["pdFloors"]),
            Floors(settings.LgdFloors, _ => 0, at["lgdFloors"]),
            settings.HasScalingFactor
                ? at["scalingFactor"].Checked(settings.ScalingFactor, Scaling)
                : 1,
            isDate ? asOf : null
        );
    }

    public IrbRow Row(CreditExposures book, int row)
    {
        LoanTape tape = book.Tape;
        AssetClass kind = tape.AssetClassOf(row) ?? AssetClass;
        double ownPd = tape.Pds[tape.ObligorOf(row)];
        double ownLoss = book.LossOfRow(row);

        // A severity may be an amount, and the exposure 1.
        double exposure = Math.Max(tape.Exposures[row], ownLoss);
        double pd = Math.Max(ownPd, PdFloors[(int)kind]);
        double loss = Math.Max(ownLoss, exposure * LgdFloors[(int)kind]);
        double maturity = Math.Clamp(
            GivenOr(tape.Maturities, row, Maturity),
            BaselIrb.LeastMaturity,
            BaselIrb.MostMaturity
        );
        var figures = new IrbRow(
            kind,
            exposure,
            pd,
            exposure > 0 ? loss / exposure : tape.Lgds[row],
            maturity
        )
        {
            IsPdFloored = pd > ownPd,
            IsLgdFloored = loss > ownLoss,
        };
        if (tape.IsInDefault(tape.ObligorOf(row)))
        {
            double estimate = GivenOr(tape.BestEstimates, row, double.NaN);
            double expected = double.IsNaN(estimate) ? ownLoss : exposure * estimate;
            return figures with
            {
                ExpectedLoss = expected,
                Capital = ScalingFactor * Math.Max(loss - expected, 0),
            };
        }

        return figures with
        {
            ExpectedLoss = pd * loss,
            Capital =
                ScalingFactor
                * loss
                * BaselIrb.PerUnitOfLoss(kind, pd, maturity, tape.SalesOf(row)),
        };
    }

    private static double GivenOr(List<double> column, int row, double otherwise) =>
        column.Count == 0 || double.IsNaN(column[row]) ? otherwise : column[row];

    private static double[] Floors(
        IDictionary<string, double> given,
        Func<AssetClass, double> otherwise,
        Field at
    )
    {
        double[] floors = [.. Enum.GetValues<AssetClass>().Select(otherwise)];
        foreach ((string name, double floor) in given)
        {
            if (AssetClasses.Checked(name, at[name]) is { } kind)
            {
                floors[(int)kind] = at[name].Checked(floor, Bounds.Share);
            }
        }

        return floors;
    }
}
