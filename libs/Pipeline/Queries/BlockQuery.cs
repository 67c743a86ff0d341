using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Queries;

/// <summary>
/// A checked blockVariation query: a percentile of one unit's coefficient of variation over
/// simulated blocks of years.
/// </summary>
internal sealed class BlockQuery(BlockVariationQuery query, int subject, Field at)
{
    private const int DefaultYears = 10;
    private const int DefaultBlocks = 100_000;
    private const double MostDraws = 1e11;

    // Leaving out fewer blocks than this moves a percentile by less than its standard error.
    private const double NegligibleShare = 1e-3;

    private static readonly Bounds Level = new(0.001, 0.999, "a level");
    private static readonly Bounds Years = new(2, 1000, "a whole number");
    private static readonly Bounds Blocks = new(100, 1_000_000, "a whole number");

    public int Subject => subject;

    /// <summary>Fills in the defaults. Null after a fault.</summary>
    public static BlockQuery? Check(BlockVariationQuery query, UnitLookup subjects, Field at)
    {
        FaultMark since = at.Mark();
        int? subject = subjects.One(query.Unit, at["unit"]);
        at["level"].Required(query.HasLevel, query.Level, Level);
        query.Years = query.HasYears ? query.Years : DefaultYears;
        query.Blocks = query.HasBlocks ? query.Blocks : DefaultBlocks;
        at["years"].Checked(query.Years, Years);
        at["blocks"].Checked(query.Blocks, Blocks);
        at["without"].Known(query.Without);
        return subject is null || since.HasFaults ? null : new BlockQuery(query, subject.Value, at);
    }

    public static Answer? OfAnyModel(BlockVariationQuery query, Subjects subjects, Field at)
    {
        if (query.Without != ContagionKind.Unspecified)
        {
            at["without"].Report("takes away a contagion, and this model has none. Leave it out.");
        }

        BlockQuery? block = Check(query, subjects.Lookup, at);
        return block?.Bind(subjects.Model.DrawsPerTrial, context =>
        {
            UnitTrials years = subjects.Trials([block.Subject], context);
            double OfBlock(long index) =>
                BlockVariation.Of([
                    .. Enumerable
                        .Range(0, query.Years)
                        .Select(year => years.DrawnSums((index * query.Years) + year)[0]),
                ]);
            return BlockVariation.Rising(
                new QueryTrials(query.Blocks, context.Workers).Each(OfBlock)
            );
        });
    }

    /// <param name="simulate">Gives the blocks' coefficients, rising.</param>
    public Answer? Bind(double drawsPerYear, Func<AnswerContext, double[]> simulate)
    {
        double draws = drawsPerYear * query.Years * query.Blocks;
        return draws > MostDraws
            ? at["blocks"]
                .Refuse<Answer>(
                    $"takes about {draws:G2} random draws, past the limit of "
                        + $"{MostDraws:G2}. Ask for fewer blocks."
                )
            : context => Percentile(simulate(context), context);
    }

    private Estimate Percentile(double[] rising, AnswerContext context)
    {
        if (rising.Length < (1 - NegligibleShare) * query.Blocks)
        {
            string outcome =
                rising.Length == 0
                    ? "Its coefficient of variation is given as 0."
                    : "They have no coefficient of variation, and are left out.";
            context.Warn(
                WarningCode.LeftOut,
                $"{Fault.Quote(query.Unit)} has no loss in "
                    + $"{query.Blocks - rising.Length:N0} of {query.Blocks:N0} blocks of "
                    + $"{query.Years} years. {outcome}"
            );
        }

        return rising.Length == 0 ? default : BlockVariation.Percentile(rising, query.Level);
    }
}
