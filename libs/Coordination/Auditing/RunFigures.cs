using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Steps;

namespace ShockPlatform.Coordination.Auditing;

internal readonly record struct NamedFigure(string Name, Figure Figure);

/// <summary>One figure in two runs. It is null in a run that does not have it.</summary>
internal readonly record struct FigurePair(string Name, Figure? Before, Figure? After);

/// <summary>Lists a run's figures by name, and lines up those of two runs.</summary>
internal static class RunFigures
{
    public static IEnumerable<NamedFigure> In(Result result) =>
        MessageLeaves
            .Of(result)
            .Where(leaf => leaf.Value is Figure)
            .Select(leaf => new NamedFigure(leaf.Path, (Figure)leaf.Value));

    /// <summary>All but the contributions, of which a result lists only the largest.</summary>
    public static IEnumerable<NamedFigure> Totals(RunContents run)
    {
        Result result = run.Output(ArtifactRole.Result).Parse(Result.Parser);
        result.Units.Clear();
        result.Groupings.Clear();
        return In(result);
    }

    public static IEnumerable<NamedFigure> Contributions(RunContents run) =>
        run
            .Run.Outputs.Where(output => output.Role == ArtifactRole.Contributions)
            .Select(run.Fetch)
            .SelectMany(ContributionTable.Read)
            .SelectMany(In);

    /// <summary>
    /// Two runs of one book list their figures in the same order, so only those that do not line up
    /// wait in memory.
    /// </summary>
    public static IEnumerable<FigurePair> Pairs(
        IEnumerable<NamedFigure> before,
        IEnumerable<NamedFigure> after
    )
    {
        Dictionary<string, Figure> onlyBefore = [];
        Dictionary<string, Figure> onlyAfter = [];
        using IEnumerator<NamedFigure> first = before.GetEnumerator();
        using IEnumerator<NamedFigure> second = after.GetEnumerator();
        for (bool hasMore = true; hasMore; )
        {
            bool hasFirst = first.MoveNext();
            bool hasSecond = second.MoveNext();
            hasMore = hasFirst || hasSecond;
            if (hasFirst && Meet(first.Current, onlyBefore, onlyAfter) is { } later)
            {
                yield return new FigurePair(first.Current.Name, first.Current.Figure, later);
            }

            if (hasSecond && Meet(second.Current, onlyAfter, onlyBefore) is { } earlier)
            {
                yield return new FigurePair(second.Current.Name, earlier, second.Current.Figure);
            }
        }

        foreach ((string name, Figure figure) in onlyBefore)
        {
            yield return new FigurePair(name, figure, null);
        }

        foreach ((string name, Figure figure) in onlyAfter)
        {
            yield return new FigurePair(name, null, figure);
        }
    }

    // The other run's figure of that name, if it has come. Otherwise this one waits for it.
    private static Figure? Meet(
        NamedFigure next,
        Dictionary<string, Figure> own,
        Dictionary<string, Figure> other
    )
    {
        if (!other.Remove(next.Name, out Figure? match))
        {
            own[next.Name] = next.Figure;
        }

        return match;
    }

    private static IEnumerable<NamedFigure> In(ContributionBlock block)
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
        foreach ((int row, string name) in block.Names.Index())
        {
            foreach ((string field, FigureColumn figures) in columns)
            {
                var figure = new Figure
                {
                    Value = figures.Values[row],
                    Error = figures.Errors[row],
                };
                yield return new NamedFigure($"{table}[{name}].{field}", figure);
            }
        }
    }

    private sealed record Column(string Field, FigureColumn Figures);
}
