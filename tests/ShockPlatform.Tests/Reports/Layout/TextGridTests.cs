using ShockPlatform.Reports;
using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Tests.Reports.Layout;

public class TextGridTests
{
    [Fact]
    public void Any_table_fits_the_width_and_keeps_every_figure_whole()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 200; trial++)
        {
            int columns = random.Next(2, 14);
            string[] header = [.. Enumerable.Range(0, columns).Select(_ => Words(random, 3, 12))];
            string[] row =
            [
                Words(random, 6, 150),
                .. Enumerable
                    .Range(1, columns - 1)
                    .Select(_ => $"{random.NextInt64(1L << random.Next(1, 50)):N0}"),
            ];
            string[] lines =
            [
                .. TextGrid.Lines(Grid.OfText(header, [row], textColumns: 1), TextPage.Width),
            ];
            Assert.All(lines, line => Assert.InRange(line.Length, 0, TextPage.Width));
            Assert.Equal(
                row[1..],
                lines.SelectMany(line => line.Split(' ')).Where(word => word.Any(char.IsDigit))
            );
        }
    }

    [Fact]
    public void Records_too_wide_for_a_table_come_one_under_another()
    {
        using var text = new StringWriter();
        string cell = string.Join(' ', Enumerable.Repeat("word", 9));
        new TextPage(text).List(
            "",
            ["A", "B", "C", "D", "E", "F", "G"],
            [
                [.. Enumerable.Repeat(cell, 7)],
            ]
        );
        Assert.Equal(
            "ABCDEFG".Select(title => $"{title}       {cell}"),
            text.ToString().TrimEnd().Split(Environment.NewLine)
        );
    }

    private static string Words(Random random, int most, int longest) =>
        string.Join(
            ' ',
            Enumerable
                .Range(0, random.Next(1, most))
                .Select(_ => new string('x', random.Next(1, longest)))
        );
}
