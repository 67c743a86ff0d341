using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Hosting;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Coordination.Figures;

/// <summary>
/// Filters and sorts all of a run's contributions, of which its result lists only the largest.
/// </summary>
internal sealed class ContributionSearch(RunContents run, SearchContributionsRequest request)
{
    public SearchContributionsResponse Page(CancellationToken cancellation)
    {
        var paging = new Paging(
            request.PageSize,
            request.PageToken,
            new SearchContributionsRequest(request) { PageSize = 0, PageToken = "" }
        );
        Result result = run.Output(ArtifactRole.Result).Parse(Result.Parser);
        int level = CheckedLevel(result);
        CheckColumn(result);

        HashSet<string>? members =
            request.Group.Length == 0
                ? null
                : GroupMembers.Of(run, request.Column, request.Group, new Workers(1, cancellation));
        string column = members is null ? request.Column : "";
        List<Row> rows =
        [
            .. run.Contributions()
                .Where(block => block.Column == column)
                .SelectMany(block =>
                    Enumerable
                        .Range(0, block.Names.Count)
                        .Select(index => new Row(block, index, level))
                )
                .Where(row =>
                    members?.Contains(row.Name) != false
                    && row.Name.Contains(request.Search, StringComparison.OrdinalIgnoreCase)
                ),
        ];
        cancellation.ThrowIfCancellationRequested();

        var page = new SearchContributionsResponse
        {
            Level = result.Total.Levels[level].Level,
            RowCount = rows.Count,
        };
        IQueryable<Row> rest = Sorted(rows)
            .Skip((int)paging.AfterCount)
            .Take(paging.Size + 1)
            .ToList()
            .AsQueryable();
        page.NextPageToken = paging.Fill(
            rest,
            page.Rows,
            row => row.Message(),
            _ => $"{paging.AfterCount + paging.Size}"
        );
        return page;
    }

    // The level's place among the result's.
    private int CheckedLevel(Result result)
    {
        List<double> levels =
        [
            .. (
                result.Total
                ?? throw Errors.NotFound(
                    $"Run {run.Run.Id} only fitted a model, so it has no contributions."
                )
            ).Levels.Select(one => one.Level),
        ];
        int index = request.HasLevel ? levels.IndexOf(request.Level) : levels.Count - 1;
        return index >= 0
            ? index
            : throw Errors.Invalid(
                "level",
                $"should be one of the run's: {string.Join(", ", levels)}."
            );
    }

    private void CheckColumn(Result result)
    {
        string[] columns = [.. result.Groupings.Select(grouping => grouping.Column)];
        if (request.Column.Length + request.Group.Length > 0 && !columns.Contains(request.Column))
        {
            throw Errors.Invalid(
                "column",
                $"{Fault.Quote(request.Column)} is not one of the run's groupings. "
                    + $"{Spelling.Advice(request.Column, columns)}"
            );
        }
    }

    private IOrderedEnumerable<Row> Sorted(List<Row> rows)
    {
        return request.Order switch
        {
            ContributionOrder.Name => By(row => row.Name, StringComparer.OrdinalIgnoreCase),
            ContributionOrder.Mean => By(row => row.Block.Means.Values[row.Index]),
            ContributionOrder.ValueAtRisk => By(row =>
                row.Tail.ValueAtRiskContributions.Values[row.Index]
            ),
            _ => By(row => row.Tail.ExpectedShortfallContributions.Values[row.Index]),
        };

        IOrderedEnumerable<Row> By<T>(Func<Row, T> key, IComparer<T>? comparer = null) =>
            request.Ascending ? rows.OrderBy(key, comparer) : rows.OrderByDescending(key, comparer);
    }

    private readonly record struct Row(ContributionBlock Block, int Index, int Level)
    {
        public string Name => Block.Names[Index];

        public LevelColumns Tail => Block.Levels[Level];

        public Contribution Message() =>
            new()
            {
                Name = Name,
                Mean = In(Block.Means),
                Levels =
                {
                    new LevelContribution
                    {
                        Level = Tail.Level,
                        ValueAtRiskContribution = In(Tail.ValueAtRiskContributions),
                        ExpectedShortfallContribution = In(Tail.ExpectedShortfallContributions),
                    },
                },
            };

        private Figure In(FigureColumn column) =>
            new() { Value = column.Values[Index], Error = column.Errors[Index] };
    }
}
