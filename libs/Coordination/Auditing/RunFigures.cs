using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Steps;

namespace ShockPlatform.Coordination.Auditing;

internal readonly record struct NamedFigure(string Name, Figure Figure);

/// <summary>
/// One figure, or row of figures, in two runs. It is null in a run that does not have it.
/// </summary>
internal readonly record struct Pair<T>(string Name, T? Before, T? After)
    where T : class;

/// <summary>Lists a run's figures by name, and lines up those of two runs.</summary>
internal static class RunFigures
{
    public static IEnumerable<NamedFigure> In(Result result) =>
        MessageLeaves
            .Of(result)
            .Where(leaf => leaf.Value is Figure)
            .Select(leaf => new NamedFigure(leaf.Path, (Figure)leaf.Value));

    /// <summary>All but the contributions, of which a result lists only the largest.</summary>
    public static IEnumerable<Pair<Figure>> Totals(RunContents before, RunContents after) =>
        Pairs(Totals(before), Totals(after));

    /// <summary>
    /// Rows are lined up first, so that a book in a new order keeps no figure waiting.
    /// </summary>
    public static IEnumerable<Pair<Figure>> Contributions(RunContents before, RunContents after) =>
        Pairs(Rows(before), Rows(after))
            .SelectMany(row =>
                Pairs(row.Before?.Figures(row.Name) ?? [], row.After?.Figures(row.Name) ?? [])
            );

    public static Result WithoutContributions(RunContents run)
    {
        Result result = run.Output(ArtifactRole.Result).Parse(Result.Parser);
        result.Units.Clear();
        result.Groupings.Clear();
        return result;
    }

    private static IEnumerable<Named<Figure>> Totals(RunContents run) =>
        In(WithoutContributions(run)).Select(one => new Named<Figure>(one.Name, one.Figure));

    // Two runs of one book list their figures in the same order, so only those that do not line up
    // wait in memory.
    private static IEnumerable<Pair<T>> Pairs<T>(
        IEnumerable<Named<T>> before,
        IEnumerable<Named<T>> after
    )
        where T : class
    {
        Dictionary<string, T> onlyBefore = [];
        Dictionary<string, T> onlyAfter = [];
        using IEnumerator<Named<T>> first = before.GetEnumerator();
        using IEnumerator<Named<T>> second = after.GetEnumerator();
        for (bool hasMore = true; hasMore; )
        {
            bool hasFirst = first.MoveNext();
            bool hasSecond = second.MoveNext();
            hasMore = hasFirst || hasSecond;
            if (hasFirst && hasSecond && first.Current.Name == second.Current.Name)
            {
                yield return new Pair<T>(
                    first.Current.Name,
                    first.Current.Value,
                    second.Current.Value
                );
                continue;
            }

            if (hasFirst && Meet(first.Current, onlyBefore, onlyAfter) is { } later)
            {
                yield return new Pair<T>(first.Current.Name, first.Current.Value, later);
            }

            if (hasSecond && Meet(second.Current, onlyAfter, onlyBefore) is { } earlier)
            {
                yield return new Pair<T>(second.Current.Name, earlier, second.Current.Value);
            }
        }

        foreach ((string name, T value) in onlyBefore)
        {
            yield return new Pair<T>(name, value, null);
        }

        foreach ((string name, T value) in onlyAfter)
        {
            yield return new Pair<T>(name, null, value);
        }
    }

    // The other run's one of that name, if it has come. Otherwise this one waits for it.
    private static T? Meet<T>(Named<T> next, Dictionary<string, T> own, Dictionary<string, T> other)
        where T : class
    {
        if (!other.Remove(next.Name, out T? match))
        {
            own[next.Name] = next.Value;
        }

        return match;
    }

    private static IEnumerable<Named<Row>> Rows(RunContents run) =>
        run.Contributions().SelectMany(Rows);

    private static IEnumerable<Named<Row>> Rows(ContributionBlock block)
    {
        string table = block.Column.Length == 0 ? "units" : $"groupings[{block.Column}]";
        Column[] columns =
        [
            new("mean", block.Means),
            .. block.Levels.Select(level => new Column(
                $"valueAtRiskContribution@{level.Level}",
                level.ValueAtRiskContributions
            )),
            .. block.Levels.Select(level => new Column(
                $"expectedShortfallContribution@{level.Level}",
                level.ExpectedShortfallContributions
            )),
        ];
        return block.Names.Select(
            (name, index) => new Named<Row>($"{table}[{name}]", new Row(columns, index))
        );
    }

    private readonly record struct Named<T>(string Name, T Value);

    private sealed record Column(string Field, FigureColumn Figures);

    private sealed record Row(Column[] Columns, int Index)
    {
        public IEnumerable<Named<Figure>> Figures(string name) =>
            Columns.Select(column => new Named<Figure>(
                $"{name}.{column.Field}",
                new Figure
                {
                    Value = column.Figures.Values[Index],
                    Error = column.Figures.Errors[Index],
                }
            ));
    }
}
