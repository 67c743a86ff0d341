namespace ShockPlatform.Benchmarks;

/// <summary>The jobs of the reinsurance benchmark. baseline.py has the same ten treaties.</summary>
internal static class TreatyWorkloads
{
    public const int Years = 1_000_000;

    private const int Rows = 10_000_000;
    private const int Regions = 4;
    private const int Layers = 5;
    private const int Events = 32_060;

    /// <summary>
    /// A year-event loss table in no order, under a layer for each region, a tower above those, and
    /// a stop loss.
    /// </summary>
    public static string WriteYears(string folder)
    {
        var random = new Random(1);
        using (var table = new StreamWriter(Path.Combine(folder, "years.csv")))
        {
            table.WriteLine("year,day,event,unit,loss");
            for (int row = 1; row <= Rows; row++)
            {
                table.WriteLine(
                    $"{random.Next(Years) + 1},{random.Next(365) + 1},{row},r{random.Next(Regions)},{Pareto(random, 10, 1.6):0.00}"
                );
            }
        }

        IEnumerable<string> regional = Enumerable
            .Range(0, Regions)
            .Select(r =>
                $"{{name: r{r}, per: event, subject: r{r}, attachment: 50, limit: 50, reinstatements: [1, 1]}}"
            );
        IEnumerable<string> tower = Enumerable
            .Range(1, Layers)
            .Select(k =>
                $"{{name: layer{k}, per: event, stage: 2, attachment: {100 * k}, limit: 100, reinstatements: [1]}}"
            );
        string[] treaties =
        [
            .. regional,
            .. tower,
            "{name: stop, per: year, stage: 3, attachment: 400, limit: 200}",
        ];
        return Job(
            folder,
            "years",
            $"yearLosses: {{years: {Years}, losses: {{file: years.csv}}}}",
            treaties
        );
    }

    /// <summary>
    /// An event table with the size and the yearly rate of a US hurricane catalogue, under three
    /// layers with a reinstatement each.
    /// </summary>
    public static string WriteTower(string folder)
    {
        const double Rate = 6.9;
        var random = new Random(2);
        IEnumerable<string> rows = Enumerable
            .Range(1, Events)
            .Select(id =>
                $"{id},{2 * Rate * random.NextDouble() / Events:G8},{Math.Min(Pareto(random, 1.5e6, 2.5) - 1.5e6, 3e7):0}"
            );
        File.WriteAllLines(Path.Combine(folder, "events.csv"), rows.Prepend("EventID,Rate,Loss"));
        string[] treaties =
        [
            .. Enumerable
                .Range(1, 3)
                .Select(k =>
                    $"{{name: layer{k}, per: event, attachment: {5 * k}e6, limit: 5e6, reinstatements: [1]}}"
                ),
        ];
        return Job(
            folder,
            "tower",
            "commonShock: {eventTables: [{unit: wind, events: {file: events.csv}}]}",
            treaties
        );
    }

    private static double Pareto(Random random, double least, double shape) =>
        least * Math.Pow(1 - random.NextDouble(), -1 / shape);

    private static string Job(string folder, string name, string model, string[] treaties)
    {
        string path = Path.Combine(folder, $"{name}.yaml");
        File.WriteAllText(
            path,
            $"levels: [0.999]\nmodel:\n  {model}\n  reinsurance: [{string.Join(", ", treaties)}]\n"
        );
        return path;
    }
}
