using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>Streams merged into one, whose events are told apart by an alias table.</summary>
internal sealed class MergedStreams
{
    private readonly HitDraws[] streams;
    private readonly AliasTable<int>? table;

    public MergedStreams(IEnumerable<HitStream> streams)
    {
        this.streams = [.. streams.Select(stream => new HitDraws(stream))];
        double[] rates = [.. this.streams.Select(draws => draws.Stream.Rate)];
        Rate = rates.Sum();
        table =
            Rate > 0 ? new AliasTable<int>([.. Enumerable.Range(0, rates.Length)], rates) : null;
    }

    /// <summary>Per year.</summary>
    public double Rate { get; }

    public HitDraws Pick(ref RandomStream stream) => streams[table!.Pick(ref stream)];
}

/// <summary>What the trials of every seed share.</summary>
internal sealed class ShockDraws
{
    // Beyond this many streams, those that seldom have an event are merged.
    private const int FewStreams = 64;

    // The cost of a Poisson count, in plain draws.
    private const int DrawsPerCount = 10;

    public ShockDraws(ShockBook book)
    {
        Book = book;
        Frequent =
        [
            .. book
                .Streams.Select(stream => IsRare(book, stream) ? null : new HitDraws(stream))
                .Index()
                .Where(entry => entry.Item is not null)
                .Select(entry => new NumberedStream(
                    entry.Index,
                    entry.Item!,
                    IsOneByOne(book, entry.Item!.Stream)
                )),
        ];
        Rare = new MergedStreams(book.Active.Where(stream => IsRare(book, stream)));
        Tables = new EventDraws(book.Events, book.Copula);
    }

    public ShockBook Book { get; }

    public NumberedStream[] Frequent { get; }

    public MergedStreams Rare { get; }

    public EventDraws Tables { get; }

    public static double Cost(ShockBook book)
    {
        return DrawsPerCount
            + (book.Horizon * book.Events.DrawsPerYear(book.Copula is not null))
            + book.Active.Sum(CostOf);

        double CostOf(HitStream stream)
        {
            double events = stream.Rate * book.Horizon;
            return IsRare(book, stream) || IsOneByOne(book, stream)
                ? events * (HitDraws.Cost(stream, 1) + HitDraws.CopulaCost(book, stream))
                : DrawsPerCount + HitDraws.Cost(stream, events);
        }
    }

    private static bool IsRare(ShockBook book, HitStream stream) =>
        book.Streams.Length > FewStreams && stream.Rate * book.Horizon < 1;

    private static bool IsOneByOne(ShockBook book, HitStream stream) =>
        book.ListsEvents || book.CoupledLosses(stream) > 1;

    /// <param name="Number">Its place among all streams, which names its random numbers.</param>
    internal readonly record struct NumberedStream(int Number, HitDraws Draws, bool IsOneByOne);
}
