using Spectre.Console;

namespace ShockPlatform.Reports.Layout;

/// <summary>
/// Lays a table out within a width. Titles and text are wrapped, and figures never. Columns that
/// still do not fit go on in a further table under the same first column. Spectre's own table would
/// cut figures short.
/// </summary>
internal static class TextGrid
{
    private const string Indent = "  ";
    private const string Gap = "   ";

    // Longer words are broken. A digest is not, and fits beside the first column.
    private const int LongestFirstWord = 30;
    private const int LongestWord = 64;

    // Text in a narrower column is hard to read.
    private const int NarrowestText = 16;

    public static IEnumerable<string> Lines(Grid grid, int width) =>
        Split(StripsOf(grid), width)
            .SelectMany((part, i) => i == 0 ? Draw(part, width) : Draw(part, width).Prepend(""));

    /// <summary>All its columns can stand side by side.</summary>
    public static bool Fits(Grid grid, int width) => Split(StripsOf(grid), width).Count() == 1;

    /// <summary>Breaks at spaces, and within a word only if it is wider than a line.</summary>
    public static List<string> Wrap(string text, int width)
    {
        if (text.GetCellWidth() <= width)
        {
            return [text];
        }

        List<string> lines = [""];
        foreach (string word in text.Split(' ').SelectMany(word => Pieces(word, width)))
        {
            string longer = lines[^1].Length == 0 ? word : $"{lines[^1]} {word}";
            if (longer.GetCellWidth() <= width)
            {
                lines[^1] = longer;
            }
            else
            {
                lines.Add(word);
            }
        }

        return lines;
    }

    private static Strip[] StripsOf(Grid grid) =>
        [
            .. grid.Columns.Select(
                (column, i) => new Strip(column, i == 0 ? LongestFirstWord : LongestWord)
            ),
        ];

    private static IEnumerable<string> Pieces(string word, int width)
    {
        string piece = "";
        foreach (string letter in word.EnumerateRunes().Select(rune => rune.ToString()))
        {
            if ((piece + letter).GetCellWidth() > width)
            {
                yield return piece;
                piece = "";
            }

            piece += letter;
        }

        yield return piece;
    }

    private static IEnumerable<Strip[]> Split(Strip[] strips, int width)
    {
        List<Strip> part = [strips[0]];
        for (int i = 1; i < strips.Length; i++)
        {
            int together = i + 1 < strips.Length && strips[i + 1].Column.IsError ? 2 : 1;
            IEnumerable<Strip> wider = part.Concat(strips.Skip(i).Take(together));
            if (part.Count > 1 && WidthOf([.. wider.Select(strip => strip.Least)]) > width)
            {
                yield return [.. part];
                part = [strips[0]];
            }

            part.Add(strips[i]);
        }

        yield return [.. part];
    }

    private static int WidthOf(int[] widths) =>
        Indent.Length + widths.Sum() + (Gap.Length * (widths.Length - 1));

    // Titles give way first, since they are wrapped once and cells in every row.
    private static int[] Fit(Strip[] strips, int width)
    {
        int[] widths = [.. strips.Select(strip => strip.Natural)];
        Narrow(strip => Math.Max(strip.WidestCell, strip.Least));
        Narrow(strip => strip.Least);
        return widths;

        void Narrow(Func<Strip, int> least)
        {
            while (WidthOf(widths) > width)
            {
                int slackest = Enumerable
                    .Range(0, widths.Length)
                    .MaxBy(i => widths[i] - least(strips[i]));
                if (widths[slackest] <= least(strips[slackest]))
                {
                    return;
                }

                widths[slackest]--;
            }
        }
    }

    private static IEnumerable<string> Draw(Strip[] strips, int width)
    {
        int[] widths = Fit(strips, width);
        return
        [
            .. Row(strip => strip.Title),
            Indent + new string('─', WidthOf(widths) - Indent.Length),
            .. Enumerable
                .Range(0, strips[0].Cells.Length)
                .SelectMany(row => Row(strip => strip.Cells[row])),
        ];

        IEnumerable<string> Row(Func<Strip, string> text)
        {
            List<string>[] cells = [.. strips.Select((strip, i) => Wrap(text(strip), widths[i]))];
            for (int line = 0; line < cells.Max(cell => cell.Count); line++)
            {
                IEnumerable<string> padded = strips.Select(
                    (strip, i) => strip.Pad(cells[i].ElementAtOrDefault(line) ?? "", widths[i])
                );
                yield return (Indent + string.Join(Gap, padded)).TrimEnd();
            }
        }
    }

    /// <summary>A column as text, with the widths that it wants and needs.</summary>
    private sealed class Strip
    {
        public Strip(Column column, int longestWord)
        {
            Column = column;
            Title = Display.Text(column.Title);
            Cells =
            [
                .. column.Cells.Zip(column.Paddings(), (cell, padding) =>
                    Display.Text(cell.Text) + new string(' ', padding)
                ),
            ];
            WidestCell = Widest(Cells);
            Natural = Math.Max(WidestCell, Title.GetCellWidth());
            IEnumerable<string> wrapped = column.IsText ? Cells.Append(Title) : [Title];
            int word = Math.Min(Widest(wrapped.SelectMany(text => text.Split(' '))), longestWord);
            int cells = column.IsText ? Math.Min(WidestCell, NarrowestText) : WidestCell;
            Least = Math.Max(word, cells);
        }

        public Column Column { get; }

        public string Title { get; }

        public string[] Cells { get; }

        public int WidestCell { get; }

        public int Natural { get; }

        public int Least { get; }

        public string Pad(string text, int width)
        {
            string room = new(' ', Math.Max(width - text.GetCellWidth(), 0));
            return Column.IsText ? text + room : room + text;
        }

        private static int Widest(IEnumerable<string> texts) =>
            texts.Select(text => text.GetCellWidth()).DefaultIfEmpty().Max();
    }
}
