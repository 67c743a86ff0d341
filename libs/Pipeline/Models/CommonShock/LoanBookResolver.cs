using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;
using ShockMessage = ShockPlatform.Contracts.V1.CommonShockModel;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>
/// A portfolio table under idiosyncratic, sector and global shocks (Lindskog and McNeil, section
/// 5.3).
/// </summary>
internal sealed class LoanBookResolver
{
    private const string Global = "global";

    // Probabilities typed to six digits pass.
    private const double Consistency = 1e-5;

    private readonly LoanBook book;
    private readonly Field at;
    private readonly ModelScope scope;
    private readonly TextColumn ratings;
    private readonly TextColumn sectors;
    private List<Obligor> obligors = [];

    private LoanBookResolver(LoanBook book, Field at, ModelScope scope)
    {
        this.book = book;
        this.at = at;
        this.scope = scope;
        ratings = UniqueNames.Of(book.Ratings.Select(rating => rating.Name), at["ratings"]);
        sectors = UniqueNames.Of(book.Sectors.Select(sector => sector.Name), at["sectors"]);
    }

    /// <summary>Null after a fault.</summary>
    public static NamedShocks? Resolve(ShockMessage model, Field at, ModelScope scope)
    {
        if (
            model.Units.Count + model.Shocks.Count + model.EventTables.Count > 0
            || model.SeverityCopula is not null
        )
        {
            at["loanBook"]
                .Report(
                    "stands in place of units, shocks, eventTables and "
                        + "severityCopula. Keep one or the other."
                );
        }

        return new LoanBookResolver(model.LoanBook, at["loanBook"], scope).Resolve(
            model.FirstLossOnly
        );
    }

    private NamedShocks? Resolve(bool firstLossOnly)
    {
        CheckRates();
        Portfolio? portfolio = scope.Tables.Read(
            book.Portfolio ??= new Table(),
            at["portfolio"],
            Read
        );
        obligors = [.. portfolio?.Obligors.Select(Stressed) ?? []];
        double[] ownRates = at.Source.HasFaults
            ? []
            : [.. book.Ratings.Select((_, rating) => OwnRate(rating))];
        if (portfolio is not { Names: var names } || at.Source.HasFaults)
        {
            return null;
        }

        // Obligors that are alike in every way form a pool, whose figures they share equally.
        var pools = new Dictionary<Obligor, int>();
        int[] poolOfObligor =
        [
            .. obligors.Select(obligor =>
                pools.TryAdd(obligor, pools.Count) ? pools.Count - 1 : pools[obligor]
            ),
        ];
        Obligor[] kinds = [.. pools.OrderBy(pool => pool.Value).Select(pool => pool.Key)];
        var counts = new long[kinds.Length];
        Array.ForEach(poolOfObligor, pool => counts[pool]++);
        ShockBookBuilder builder = Build(kinds, counts, ownRates);
        TextColumn shocks = UniqueNames.Of(
            [.. book.Sectors.Select(sector => sector.Name), Global, ShockResolver.OwnEvents],
            at["sectors"]
        );
        int[] poolOfCell = builder.UnitOfCell;
        return new NamedShocks(
            Finish(builder),
            names,
            new Partition(poolOfCell, kinds.Length) { PoolOfMember = poolOfObligor },
            Groupings(builder, kinds, shocks),
            shock => shocks[shock]
        )
        {
            Unpooled = new(Unpooled),
        };

        NamedShocks Unpooled()
        {
            ShockBookBuilder apart = Build([.. obligors], [.. obligors.Select(_ => 1L)], ownRates);
            return new NamedShocks(
                Finish(apart),
                names,
                new Partition(apart.UnitOfCell, names.Count),
                [],
                shock => shocks[shock]
            );
        }

        ShockBook Finish(ShockBookBuilder filled) =>
            filled.Build(scope.Horizon) with
            {
                FirstLossOnly = firstLossOnly,
            };
    }

    private NamedPartition[] Groupings(ShockBookBuilder builder, Obligor[] kinds, TextColumn shocks)
    {
        int[] poolOfCell = builder.UnitOfCell;
        int[] sectorOfCell = Array.ConvertAll(poolOfCell, pool => kinds[pool].Sector);
        int[] ratingOfCell = Array.ConvertAll(poolOfCell, pool => kinds[pool].Rating);
        return
        [
            new("shock", shocks, new Partition(builder.ShockOfCell, shocks.Count)),
            new("sector", sectors, new Partition(sectorOfCell, sectors.Count)),
            new("rating", ratings, new Partition(ratingOfCell, ratings.Count)),
        ];
    }

    private void CheckRates()
    {
        book.GlobalRate = at["globalRate"].Checked(book.GlobalRate, Bounds.YearlyRate);
        if (book.Ratings.Count == 0 || book.Sectors.Count == 0)
        {
            at[book.Ratings.Count == 0 ? "ratings" : "sectors"]
                .Report(
                    "is missing. List those that the portfolio uses, each with its name and rate."
                );
        }

        foreach ((int l, RatingClass rating) in book.Ratings.Index())
        {
            at["ratings"]
                [l]["defaultRate"]
                .Required(
                    rating.HasDefaultRate || rating.HasOwnRate,
                    rating.DefaultRate,
                    Bounds.YearlyRate
                );
            at["ratings"][l]["ownRate"].Checked(rating.OwnRate, Bounds.YearlyRate);
        }

        var lookup = new UnitLookup(ratings, "ratings");
        foreach ((int k, SectorShock sector) in book.Sectors.Index())
        {
            Field field = at["sectors"][k];
            field["rate"].Required(sector.HasRate, sector.Rate, Bounds.YearlyRate);
            lookup.Numbers(sector.Hits, field["hits"], Bounds.Probability, mayBeEmpty: true);
            lookup.Numbers(
                sector.GlobalHits,
                field["globalHits"],
                Bounds.Probability,
                mayBeEmpty: true
            );
            if (sector.Name is Global or ShockResolver.OwnEvents)
            {
                field["name"]
                    .Report(
                        $"{Fault.Quote(sector.Name)} names another kind of "
                            + "shock. Choose another name."
                    );
            }
        }

        if (book.GlobalRate == 0 && book.Sectors.Any(sector => sector.GlobalHits.Count > 0))
        {
            at.Source.Warn(
                WarningCode.NoEffect,
                "The globalHits have no effect, because globalRate is 0."
            );
        }
    }

    private Obligor Stressed(Obligor obligor, int unit) =>
        obligor with
        {
            Loss = scope.Loss(unit, obligor.Loss),
            OwnScale = scope.OwnRate(unit, 1),
        };

    private Portfolio? Read(TableReader table)
    {
        FaultMark since = at.Mark();
        TableColumns columns = table.Columns;
        columns.CheckRoles([.. LoanColumns.RoleNames, "sector", "rating"]);
        int? sector = columns.Required(LoanColumns.Sector with { Usual = ["industry"] });
        int? rating = columns.Required(CommonRoles.Rating);
        var loans = new LoanColumns(table, book.Portfolio, at["portfolio"]);
        var names = new RowNames(table, at.Source);
        columns.Sought.Add(
            LoanColumns.Pd with
            {
                NeedsHint = true,
                Advice = _ => "give each rating its defaultRate instead",
            }
        );
        if (sector is null || rating is null || loans.Exposure is null)
        {
            return null;
        }

        var read = new List<Obligor>();
        while (table.MoveNext())
        {
            scope.Cancellation.ThrowIfCancellationRequested();
            if (names.ReadRow())
            {
                double loss = loans.ReadExposure() * loans.ReadLgd();
                read.Add(
                    new Obligor(
                        Find(table, sector.Value, sectors, "sectors"),
                        Find(table, rating.Value, ratings, "ratings"),
                        loss,
                        OwnScale: 1
                    )
                );
            }
        }

        table.Finish();
        names.Finish();
        if (read.Count == 0 && since.IsClean)
        {
            table.ReportHeader("", "has a header but no obligors. Add at least one row.");
        }

        return new Portfolio(names.Names, read);
    }

    private int Find(TableReader table, int column, TextColumn known, string key)
    {
        int index = known.IndexOf(table.Text(column));
        if (index < 0 && known.Count > 0)
        {
            string advice =
                at.Source.Faults.Count < FaultList.MostListed
                    ? Spelling.Advice(table.Text(column).ToString(), known.Choices())
                    : "";
            table.Report(
                table.Line,
                table.Header[column],
                $"{Fault.Quote(table.Text(column))} is not listed in {at[key].Path}. {advice}"
            );
        }

        return index;
    }

    // Condition (16): a rating has one default intensity, so the common shocks must add the same in
    // each sector that holds it.
    private double OwnRate(int index)
    {
        RatingClass rating = book.Ratings[index];
        Field field = at["ratings"][index];
        int[] held =
        [
            .. obligors
                .Where(obligor => obligor.Rating == index)
                .Select(obligor => obligor.Sector)
                .Distinct()
                .Order(),
        ];
        double common = held.Length == 0 ? 0 : Common(held[0]);
        foreach (
            int k in held.Where(k =>
                Math.Abs(Common(k) - common) > Consistency * Math.Max(Common(k), common)
            )
        )
        {
            at["sectors"]
                [k]
                .Report(
                    "its shocks and the global ones give the rating "
                        + $"{Fault.Quote(rating.Name)} the default intensity {Common(k):G8}, but "
                        + $"those of {Fault.Quote(book.Sectors[held[0]].Name)} give {common:G8}. "
                        + "They must agree (Lindskog and McNeil's condition (16)): change rate, "
                        + "hits or globalHits."
                );
        }

        double own = rating.HasOwnRate ? rating.OwnRate : Math.Max(rating.DefaultRate - common, 0);
        if (
            held.Length > 0
            && rating.HasDefaultRate
            && Math.Abs(own + common - rating.DefaultRate) > Consistency * rating.DefaultRate
        )
        {
            field["defaultRate"]
                .Report(
                    $"is {rating.DefaultRate}, but the common shocks give "
                        + $"{common:G8}{(rating.HasOwnRate ? $" and ownRate adds {own}" : " already")}. "
                        + "Change one of them, or give only ownRate."
                );
        }

        return own;

        double Common(int k) =>
            (book.Sectors[k].Rate * book.Sectors[k].Hits.GetValueOrDefault(rating.Name))
            + (book.GlobalRate * book.Sectors[k].GlobalHits.GetValueOrDefault(rating.Name));
    }

    private ShockBookBuilder Build(Obligor[] kinds, long[] counts, double[] ownRates)
    {
        var builder = new ShockBookBuilder([
            .. kinds.Select((kind, j) => new ShockUnit(counts[j], LossSize.Constant(kind.Loss))),
        ]);
        ILookup<int, int> bySector = Enumerable
            .Range(0, kinds.Length)
            .ToLookup(j => kinds[j].Sector);
        foreach ((int k, SectorShock sector) in book.Sectors.Index())
        {
            builder.AddShock(
                k,
                scope.SharedRate(sector.Name, sector.Rate),
                TriggerKind.Independent,
                Exposures(bySector[k], own => own.Hits)
            );
        }

        double globalRate = scope.SharedRate(Global, book.GlobalRate);
        builder.AddShock(
            sectors.Count,
            globalRate,
            TriggerKind.Independent,
            Exposures(Enumerable.Range(0, kinds.Length), own => own.GlobalHits)
        );
        foreach ((int j, Obligor kind) in kinds.Index())
        {
            builder.AddOwn(sectors.Count + 1, j, ownRates[kind.Rating] * kind.OwnScale);
        }

        return builder;

        IEnumerable<Exposure> Exposures(
            IEnumerable<int> units,
            Func<SectorShock, IReadOnlyDictionary<string, double>> hits
        ) =>
            units
                .Select(j => new Exposure(
                    j,
                    hits(book.Sectors[kinds[j].Sector])
                        .GetValueOrDefault(book.Ratings[kinds[j].Rating].Name)
                ))
                .Where(exposure => exposure.Probability > 0);
    }

    private readonly record struct Obligor(int Sector, int Rating, double Loss, double OwnScale);

    private sealed record Portfolio(TextColumn Names, List<Obligor> Obligors);
}
