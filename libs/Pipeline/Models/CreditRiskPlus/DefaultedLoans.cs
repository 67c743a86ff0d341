using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Models.Combined;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Pipeline.Models.CreditRiskPlus;

/// <summary>
/// Takes the loans in default out of a book with Poisson defaults, and adds each one's loss to the
/// model once.
/// </summary>
internal sealed class DefaultedLoans(ObligorColumns obligors, CreditBook book, LossLaws? shared)
{
    // Sets the draws of their random losses apart from the book's.
    private const ulong Salt = 0x64656661756C74;

    /// <summary>The book in which they cannot default again.</summary>
    public CreditBook Performing
    {
        get
        {
            if (obligors.Defaulted.Count == 0)
            {
                return book;
            }

            double[] intensities = [.. book.Intensities];
            obligors.Defaulted.ForEach(i => intensities[i] = 0);
            return book with { Intensities = intensities };
        }
    }

    /// <summary>Those whose loss is random. Each becomes an engine unit after the book's.</summary>
    public int[] Uncertain { get; } =
    [
        .. obligors.Defaulted.Where(i =>
            (obligors.Laws.GetValueOrDefault(i) ?? shared)?.ByCause[0] is not null
        ),
    ];

    public double CertainSum => obligors.Defaulted.Except(Uncertain).Sum(i => book.Losses[i]);

    /// <param name="unitOf">An obligor's engine unit.</param>
    public ILossModel AddTo(ILossModel performing, Func<int, int> unitOf)
    {
        if (obligors.Defaulted.Count == 0)
        {
            return performing;
        }

        var certain = new double[performing.UnitMeans.Length];
        foreach (int i in obligors.Defaulted.Except(Uncertain))
        {
            certain[unitOf(i)] = book.Losses[i];
        }

        var model = new WithCertainLosses(performing, certain);
        return Uncertain.Length == 0
            ? model
            : new IndependentSum([
                model,
                new Reseeded(
                    new Engine.Models.Collective.CollectiveModel([.. Uncertain.Select(Once)]),
                    Salt
                ),
            ]);
    }

    private Engine.Models.Collective.CollectiveUnit Once(int obligor)
    {
        Severity law = (obligors.Laws.GetValueOrDefault(obligor) ?? shared)!.ByCause[0]!;
        return new(FinishedLaw.Once, law.Scaled(book.Losses[obligor]));
    }
}
