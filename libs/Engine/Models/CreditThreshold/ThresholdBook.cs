using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.CreditRiskPlus;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>The obligors by column.</summary>
/// <param name="Losses">Exposure times loss given default.</param>
/// <param name="Pds">Within the horizon.</param>
/// <param name="Correlations">
/// The share r of each obligor's variance that its factor explains.
/// </param>
/// <param name="Directions">
/// Unit vectors of one length: each obligor's factor, in terms of independent normal variables.
/// </param>
internal sealed record ThresholdBook(
    double[] Losses,
    double[] Pds,
    double[] Correlations,
    int[] DirectionOf,
    IReadOnlyList<double[]> Directions
)
{
    /// <summary>What multiplies each loss; null where it is fixed.</summary>
    public Severity?[]? Laws { get; init; }

    /// <summary>The degrees of freedom. Infinite for the Gaussian model.</summary>
    public double Freedom { get; init; } = double.PositiveInfinity;

    /// <summary>With one, each fixed loss is split between its neighbouring multiples.</summary>
    public double? LossUnit { get; private init; }

    public int Count => Losses.Length;

    public int Dimension => Directions[0].Length;

    /// <summary>It loses a fixed amount in every trial.</summary>
    public bool IsCertain(int obligor) => Pds[obligor] >= 1 && Laws?[obligor] is null;

    public LossSize SizeOf(int obligor) =>
        Laws?[obligor] is { } law
            ? new LossSize(law, Losses[obligor])
            : LossSize.Constant(Losses[obligor]);

    /// <summary>Of the loss given a default.</summary>
    public Cumulants LossCumulants(int obligor)
    {
        if (Laws?[obligor] is not null)
        {
            return SizeOf(obligor).Cumulants;
        }

        var split = new SplitLoss(Losses[obligor], LossUnit);
        double variance = split.UpperShare * (1 - split.UpperShare) * split.Unit * split.Unit;
        return new Cumulants(
            Losses[obligor],
            variance,
            variance * split.Unit * (1 - (2 * split.UpperShare))
        );
    }

    public ThresholdBook OnOneFactor() =>
        this with
        {
            DirectionOf = new int[Count],
            Directions =
            [
                [1],
            ],
        };

    /// <summary>
    /// Moves the losses to multiples of a unit. Where that changes a mean loss the PD makes up for
    /// it, so a loan in default is only rounded stochastically.
    /// </summary>
    public ThresholdBook Rounded(double unit, LossRounding rounding)
    {
        ThresholdBook book = this with
        {
            Losses = [.. Losses],
            Pds = [.. Pds],
            Laws = (Severity?[]?)Laws?.Clone(),
            LossUnit = unit,
        };
        var rounded = new Dictionary<LossSize, Severity>();
        foreach (
            int i in Enumerable
                .Range(0, Count)
                .Where(i => Losses[i] > 0 && Pds[i] > 0 && !IsCertain(i))
        )
        {
            LossSize size = SizeOf(i);
            if (Laws?[i] is not null)
            {
                book.Laws![i] = rounded[size] = rounded.GetValueOrDefault(size)
                    ?? new RoundedSeverity(
                        size.Law.Scaled(size.Scale),
                        unit,
                        RuleOf(Pds[i] < 1 ? rounding : LossRounding.Stochastic),
                        keepsPositive: true
                    );
                book.Losses[i] = 1;
            }
            else if (rounding != LossRounding.Stochastic)
            {
                book.Losses[i] = CreditBook.Round(Losses[i], unit, rounding);
            }

            if (
                rounding != LossRounding.Stochastic
                && Pds[i] < 1
                && size.Mean is > 0 and < double.PositiveInfinity
            )
            {
                book.Pds[i] = Math.Min(Pds[i] * size.Mean / book.SizeOf(i).Mean, 1);
            }
        }

        return book;
    }

    /// <summary>
    /// With what each obligor's payout gives of its loss, after any rounding. Null if a rounded
    /// loss has too many values to list.
    /// </summary>
    public ThresholdBook? Paid(Payout[] payouts)
    {
        double share = payouts.Max(payout => payout.FinalSlope);
        if (
            share > 0
            && payouts.All(payout =>
                payout.IsProportional && (payout.FinalSlope == share || payout.FinalSlope == 0)
            )
        )
        {
            return this with
            {
                Losses = [.. Losses.Zip(payouts, (loss, payout) => loss * payout.FinalSlope)],
                LossUnit = LossUnit * share,
            };
        }

        LossSize[] sizes =
        [
            .. payouts.Select((payout, i) => ItemisedSizeOf(i)?.Paid(payout)).OfType<LossSize>(),
        ];
        if (sizes.Length < Count)
        {
            return null;
        }

        return this with
        {
            Losses = [.. sizes.Select(size => size.IsConstant ? size.Mean : size.Scale)],
            Laws = sizes.All(size => size.IsConstant)
                ? null
                : [.. sizes.Select(size => size.IsConstant ? null : size.Law)],
            LossUnit = null,
        };
    }

    // With the loss unit's rounding in the law itself. Null if that has too many values.
    private LossSize? ItemisedSizeOf(int obligor)
    {
        if (Laws?[obligor] is RoundedSeverity rounded)
        {
            return rounded.Itemised is { } law ? new LossSize(law, Losses[obligor]) : null;
        }

        var split = new SplitLoss(Losses[obligor], LossUnit);
        if (Laws?[obligor] is not null || IsCertain(obligor) || split.UpperShare == 0)
        {
            return SizeOf(obligor);
        }

        Atom[] atoms = split.Atoms(1);
        return new LossSize(
            new Discrete(
                [.. atoms.Select(atom => atom.Value)],
                [.. atoms.Select(atom => atom.Mass)]
            )
        );
    }

    private static RoundingRule RuleOf(LossRounding rounding) =>
        rounding switch
        {
            LossRounding.Up => RoundingRule.Up,
            LossRounding.Nearest => RoundingRule.Nearest,
            _ => RoundingRule.Stochastic,
        };
}
