using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Coordination.Auditing;

internal readonly record struct NamedFigure(string Name, Figure Figure);

/// <summary>Lists a run's figures by name, and lines up those of two runs.</summary>
internal static class RunFigures
{
    public static IEnumerable<NamedFigure> In(Result result) =>
        MessageLeaves
            .Of(result)
            .Where(leaf => leaf.Value is Figure)
            .Select(leaf => new NamedFigure(leaf.Path, (Figure)leaf.Value));

    /// <summary>All but the contributions, of which a result lists only the largest.</summary>
    public static IEnumerable<FigurePair> Totals(RunContents before, RunContents after) =>
        Pairs(Totals(before), Totals(after))
            .Select(pair => new FigurePair(pair.Name, "", pair.Before, pair.After));

    /// <summary>
    /// Rows are lined up first, so that a book in a new order keeps no figure waiting.
    /// </summary>
    public static IEnumerable<FigurePair> Contributions(RunContents before, RunContents after) =>
        Pairs(Rows(before), Rows(after)).SelectMany(Figures);

    private static IEnumerable<FigurePair> Figures(Pair<Row> row)
    {
        foreach (string field in row.Before?.Fields ?? [])
        {
            yield return new FigurePair(row.Name, field, row.Before![field], row.After?[field]);
        }

        foreach (string field in row.After?.Fields ?? [])
        {
            if (row.Before?.Columns.ContainsKey(field) != true)
            {
                yield return new FigurePair(row.Name, field, null, row.After![field]);
            }
        }
    }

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
        var columns = new Dictionary<string, FigureColumn> { [".mean"] = block.Means };
        foreach (LevelColumns level in block.Levels)
        {
            columns[$".valueAtRiskContribution@{level.Level}"] = level.ValueAtRiskContributions;
            columns[$".expectedShortfallContribution@{level.Level}"] =
                level.ExpectedShortfallContributions;
        }

        return block.Names.Select(
            (name, index) => new Named<Row>($"{table}[{name}]", new Row(columns, index))
        );
    }

    private readonly record struct Named<T>(string Name, T Value);

    /// <summary>It is null in a run that does not have it.</summary>
    private readonly record struct Pair<T>(string Name, T? Before, T? After)
        where T : class;

    /// <param name="Columns">Those of its block, by field.</param>
    private sealed record Row(Dictionary<string, FigureColumn> Columns, int Index)
    {
        public IEnumerable<string> Fields => Columns.Keys;

        public Figure? this[string field] =>
            Columns.TryGetValue(field, out FigureColumn? column)
                ? new Figure { Value = column.Values[Index], Error = column.Errors[Index] }
                : null;
    }
}
