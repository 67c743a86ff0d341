using System.Collections;
using System.Globalization;
using System.Text;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Steps;

namespace ShockPlatform.Coordination.Auditing;

/// <summary>Which inputs and which figures differ between two runs that succeeded.</summary>
internal static class RunComparer
{
    private const int MostListed = 1000;
    private const int RowsShown = 5;

    public static RunDifference Compare(RunContents before, RunContents after)
    {
        var difference = new RunDifference { Inputs = { Inputs(before, after).Take(MostListed) } };
        List<FigureChange> totals = Changes(Totals(before), Totals(after), difference);
        List<FigureChange> shares = Changes(Shares(before), Shares(after), difference);
        difference.Figures.AddRange(totals.Concat(shares.OrderByDescending(change => Math.Abs(change.After - change.Before))).Take(MostListed));
        difference.SameFigures = before.Run.ResultDigest == after.Run.ResultDigest && difference.FiguresChanged == 0;
        return difference;
    }

    private static IEnumerable<InputChange> Inputs(RunContents before, RunContents after)
    {
        Dictionary<string, string> old = Settings(before), now = Settings(after);
        foreach (string key in old.Keys.Union(now.Keys).Where(key => old.GetValueOrDefault(key) != now.GetValueOrDefault(key)))
        {
            yield return new InputChange { What = key, Before = old.GetValueOrDefault(key, ""), After = now.GetValueOrDefault(key, "") };
        }

        foreach ((ArtifactReference first, ArtifactReference second) in Tables(before).Zip(Tables(after)).Where(pair => pair.First.Digest != pair.Second.Digest))
        {
            string[] oldRows = Rows(before, first), newRows = Rows(after, second);
            string[] gone = [.. oldRows.Except(newRows)], come = [.. newRows.Except(oldRows)];
            yield return new InputChange { What = $"rows of {second.Name}", Before = $"{gone.Length:N0} only here", After = $"{come.Length:N0} only here" };
            for (int i = 0; i < Math.Min(Math.Max(gone.Length, come.Length), RowsShown); i++)
            {
                yield return new InputChange { What = $"a row of {second.Name}", Before = gone.ElementAtOrDefault(i) ?? "", After = come.ElementAtOrDefault(i) ?? "" };
            }
        }
    }

    private static IEnumerable<ArtifactReference> Tables(RunContents run) => run.Run.Inputs.Where(input => input.Role == ArtifactRole.Table);

    private static string[] Rows(RunContents run, ArtifactReference table)
    {
        using var text = new StreamReader(run.Fetch(table).OpenRead(), Encoding.UTF8);
        return text.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
    }

    private static Dictionary<string, string> Settings(RunContents run)
    {
        var settings = new Dictionary<string, string> { ["engine"] = $"{run.Run.EngineVersion} {run.Run.EngineCommit}", ["asOf"] = run.Run.AsOf };
        foreach ((string path, object value) in Leaves("", run.ResolvedJob()))
        {
            settings[path] = Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        }

        return settings;
    }

    // Contributions come from their own table, which has them all.
    private static IEnumerable<(string Name, Figure Figure)> Totals(RunContents run)
    {
        Result result = run.Output(ArtifactRole.Result).Parse(Result.Parser);
        result.Units.Clear();
        result.Groupings.Clear();
        return Leaves("", result).Where(leaf => leaf.Value is Figure).Select(leaf => (leaf.Path, (Figure)leaf.Value));
    }

    private static IEnumerable<(string Name, Figure Figure)> Shares(RunContents run)
    {
        foreach (ContributionBlock block in run.Run.Outputs.Where(output => output.Role == ArtifactRole.Contributions).Select(run.Fetch).SelectMany(ContributionTable.Read))
        {
            string table = block.Column.Length == 0 ? "units" : $"groupings[{block.Column}]";
            (string Field, FigureColumn Column)[] columns =
            [
                ("mean", block.Means),
                .. block.Levels.Select(level => ($"valueAtRiskContribution@{level.Level}", level.ValueAtRiskContributions)),
                .. block.Levels.Select(level => ($"expectedShortfallContribution@{level.Level}", level.ExpectedShortfallContributions)),
            ];
            foreach ((int row, string name) in block.Names.Index())
            {
                foreach ((string field, FigureColumn column) in columns)
                {
                    yield return ($"{table}[{name}].{field}", new Figure { Value = column.Values[row], Error = column.Errors[row] });
                }
            }
        }
    }

    // Two runs of one book list their figures in the same order, so only those that do not line up wait in memory.
    private static List<FigureChange> Changes(IEnumerable<(string Name, Figure Figure)> before, IEnumerable<(string Name, Figure Figure)> after, RunDifference counts)
    {
        var changes = new List<FigureChange>();
        Dictionary<string, Figure> onlyBefore = [], onlyAfter = [];
        using IEnumerator<(string Name, Figure Figure)> first = before.GetEnumerator(), second = after.GetEnumerator();
        for (bool hasFirst = first.MoveNext(), hasSecond = second.MoveNext(); hasFirst || hasSecond; hasFirst = first.MoveNext(), hasSecond = second.MoveNext())
        {
            if (hasFirst && Meet(first.Current, onlyBefore, onlyAfter) is { } later)
            {
                Note(first.Current.Name, first.Current.Figure, later);
            }

            if (hasSecond && Meet(second.Current, onlyAfter, onlyBefore) is { } earlier)
            {
                Note(second.Current.Name, earlier, second.Current.Figure);
            }
        }

        onlyBefore.ToList().ForEach(figure => Note(figure.Key, figure.Value, null));
        onlyAfter.ToList().ForEach(figure => Note(figure.Key, null, figure.Value));
        return changes;

        void Note(string name, Figure? old, Figure? now)
        {
            counts.FiguresCompared++;
            if (old?.Value != now?.Value)
            {
                counts.FiguresChanged++;
                changes.Add(Change(name, old, now));
            }
        }
    }

    private static Figure? Meet((string Name, Figure Figure) next, Dictionary<string, Figure> own, Dictionary<string, Figure> other)
    {
        if (!other.Remove(next.Name, out Figure? match))
        {
            own[next.Name] = next.Figure;
        }

        return match;
    }

    private static FigureChange Change(string name, Figure? before, Figure? after)
    {
        var change = new FigureChange { Figure = name, Error = Math.Max(before?.Error ?? 0, after?.Error ?? 0) };
        if (before is not null)
        {
            change.Before = before.Value;
        }

        if (after is not null)
        {
            change.After = after.Value;
        }

        return change;
    }

    // An item of a list is known by its name or level where it has one, so that inserting one does not change the rest.
    private static IEnumerable<(string Path, object Value)> Leaves(string path, object value) => value switch
    {
        Figure => [(path, value)],
        IMessage message => message.Descriptor.Fields.InDeclarationOrder()
            .Where(field => !field.HasPresence || field.Accessor.HasValue(message))
            .SelectMany(field => Leaves(path.Length == 0 ? field.JsonName : $"{path}.{field.JsonName}", field.Accessor.GetValue(message)))
            .DefaultIfEmpty((path, "given")),
        IDictionary map => map.Keys.Cast<object>().SelectMany(key => Leaves($"{path}.{key}", map[key]!)),
        IList list => list.Cast<object>().SelectMany((item, i) => Leaves($"{path}[{Label(item) ?? i}]", item)),
        _ => [(path, value)],
    };

    private static object? Label(object item)
    {
        MessageDescriptor? type = (item as IMessage)?.Descriptor;
        FieldDescriptor? key = ((string[])["name", "figure", "preset", "level"]).Select(name => type?.FindFieldByName(name)).FirstOrDefault(field => field is not null);
        return key?.Accessor.GetValue((IMessage)item) is { } label and not "" ? label : null;
    }
}
