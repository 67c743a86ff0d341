using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Resolving;

internal static class QueryResolver
{
    private const int MostQueries = 1000;

    /// <summary>The model's facts and the job's queries, by name. A model's own answer comes before the general one.</summary>
    public static IReadOnlyDictionary<string, Answer> Resolve(IDictionary<string, Query> queries, NamedModel named, Field at)
    {
        var answers = new SortedDictionary<string, Answer>(named.Facts.ToDictionary(), StringComparer.Ordinal);
        if (queries.Count > MostQueries)
        {
            at.Report($"has {queries.Count:N0} entries, past the limit of {MostQueries:N0}.");
            return answers;
        }

        foreach ((string name, Query query) in queries)
        {
            if (query.KindCase == Query.KindOneofCase.None)
            {
                at[name].Report("asks nothing. Give one kind of query, as in exceedance: {above: 100}.");
                continue;
            }

            Field field = at[name][Query.Descriptor.Fields[(int)query.KindCase].JsonName];
            long faults = at.Source.Faults.Count;
            Answer? answer = named.Queries?.Invoke(query, field);
            answer ??= at.Source.Faults.Count == faults ? TotalQueries.Bind(query, named, field) : null;
            if (answer is null && at.Source.Faults.Count == faults)
            {
                field.Report("is not a question that this model can answer.");
            }
            else if (answer is not null && !answers.TryAdd(name, answer))
            {
                at[name].Report("is the name of a figure that this model always gives. Choose another.");
            }
        }

        return answers;
    }
}
