namespace ShockPlatform.Pipeline.Faults;

/// <summary>Suggests what a user meant to write.</summary>
internal static class Spelling
{
    private const int MostChoicesShown = 20;
    private const int LongestWord = 100;

    /// <summary>Letters and digits only, in lower case.</summary>
    public static string Bare(string word) =>
        string.Concat(word.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>The choice that a slip or two would turn into the word, if there is one.</summary>
    public static string? Nearest(string word, IEnumerable<string> choices)
    {
        string bare = Bare(word);
        int allowed = Math.Clamp(bare.Length / 3, 1, 3);
        return choices
            .Select(choice => (Choice: choice, Distance: Distance(bare, Bare(choice), allowed)))
            .Where(match => match.Distance <= allowed && match.Distance < bare.Length)
            .OrderBy(match => match.Distance)
            .Select(match => match.Choice)
            .FirstOrDefault();
    }

    /// <summary>A sentence with the nearest choice, or else with all of them.</summary>
    public static string Advice(string word, IReadOnlyCollection<string> choices) =>
        Nearest(word, choices) is { } nearest
            ? $"Did you mean {Fault.Quote(nearest)}?"
            : $"The choices are: {List(choices)}.";

    public static string List(IReadOnlyCollection<string> choices)
    {
        string shown = string.Join(
            ", ",
            choices.Take(MostChoicesShown).Select(choice => Fault.Quote(choice)[1..^1])
        );
        return choices.Count switch
        {
            0 => "none",
            > MostChoicesShown => $"{shown} and {choices.Count - MostChoicesShown} more",
            _ => shown,
        };
    }

    // Insertions, deletions, changes and swaps of neighbours.
    private static int Distance(string a, string b, int allowed)
    {
        if (Math.Abs(a.Length - b.Length) > allowed || a.Length > LongestWord)
        {
            return int.MaxValue;
        }

        var cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                int byInsertion = Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1;
                int byChange = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(byInsertion, byChange);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
