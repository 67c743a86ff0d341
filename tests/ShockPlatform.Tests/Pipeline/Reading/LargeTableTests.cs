using Google.Protobuf;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Steps;

namespace ShockPlatform.Tests.Pipeline.Reading;

/// <summary>The short cuts that large tables take, each against the plain way.</summary>
public class LargeTableTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(5, 1)]
    [InlineData(50_000, 30_000)]
    [InlineData(50_000, 100_000_000)]
    public void Repeated_names_are_those_that_a_dictionary_finds(int count, int choices)
    {
        var random = new Random(count);
        var column = new TextColumn();
        var firsts = new Dictionary<string, int>();
        var repeats = new List<Repeat>();
        for (int i = 0; i < count; i++)
        {
            string name = $"Zoë {random.Next(choices)}";
            column.Append(name);
            repeats.AddRange(firsts.TryAdd(name, i) ? [] : [new Repeat(i, firsts[name])]);
        }

        Assert.Equal(repeats, column.Repeats());
        Assert.All(firsts, first => Assert.Equal(first.Value, column.IndexOf(first.Key)));
        Assert.Equal((-1, count), (column.IndexOf("nobody"), column.Count));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(16, 3)]
    [InlineData(25_001, 2)]
    public void The_table_of_contributions_has_protobufs_own_bytes(int rows, int levelCount)
    {
        var random = new Random(rows);
        double[] levels = [.. Enumerable.Range(1, levelCount).Select(i => 1 - (0.1 / i))];
        NamedShares[] tables = [Table("", rows), Table("région", 3)];
        var written = new Artifact(
            ArtifactRole.Contributions,
            ContributionTable.Write(tables, levels, new Workers(2, default))
        );
        ContributionBlock[] blocks = [.. ContributionTable.Read(written)];

        using var again = new MemoryStream();
        Array.ForEach(blocks, block => block.WriteDelimitedTo(again));
        Assert.Equal(again.ToArray(), written.Bytes.ToArray());
        foreach (NamedShares table in tables)
        {
            ContributionBlock[] own = [.. blocks.Where(block => block.Column == table.Column)];
            Assert.Equal(
                Enumerable.Range(0, table.Names.Count).Select(j => table.Names[j]),
                own.SelectMany(block => block.Names)
            );
            Assert.Equal(table.Shares.Means, own.SelectMany(block => block.Means.Values));
            Assert.Equal(
                table.Shares.Means.Select(mean => 0.5 * mean),
                own.SelectMany(block => block.Means.Errors)
            );
            Assert.All(own, block =>
                Assert.Equal(levels, block.Levels.Select(level => level.Level))
            );
            Assert.Equal(
                table.Shares.Levels[0].ValueAtRisk.Values,
                own.SelectMany(block => block.Levels[0].ValueAtRiskContributions.Values)
            );
            Assert.Equal(
                table.Shares.Levels[^1].ExpectedShortfall.Errors,
                own.SelectMany(block => block.Levels[^1].ExpectedShortfallContributions.Errors)
            );
        }

        NamedShares Table(string column, int count)
        {
            var names = new TextColumn();
            for (int j = 0; j < count; j++)
            {
                names.Append(new string('é', random.Next(100)));
            }

            return new NamedShares(
                column,
                names,
                new Shares(
                    Numbers(),
                    [
                        .. levels.Select(_ => new LevelShares(
                            new(Numbers(), Numbers()),
                            new(Numbers(), Numbers())
                        )),
                    ]
                ),
                0.5
            );

            double[] Numbers() => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
        }
    }
}
