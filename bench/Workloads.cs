using System.Globalization;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Engine.Models.CreditRiskPlus;

namespace ShockPlatform.Benchmarks;

/// <summary>The models that the benchmarks share, as engine objects and as files.</summary>
internal static class Workloads
{
    public const int Factors = 10;

    public const string CompoundJob = """
        levels: [0.999]
        model: {collective: {units: [{name: book, frequency: {poisson: {mean: 100}}, severity: {lognormal: {mu: 0, sigma: 2}}}]}}
        """;

    public static CollectiveModel Compound() =>
        new([new CollectiveUnit(new Poisson(100), new Lognormal(0, 2))]);

    public static double LossUnit(int obligors) => obligors <= 100_000 ? 10_000 : obligors / 50;

    public static CreditRiskPlusModel Credit(int count)
    {
        Obligor[] book = [.. Obligors(count)];
        ILookup<int, int> members = Enumerable.Range(0, count).ToLookup(i => book[i].Factor);
        CreditFactor[] factors =
        [
            .. Enumerable
                .Range(0, Factors)
                .Select(k => new CreditFactor(
                    Variance(k),
                    [.. members[k]],
                    [.. members[k].Select(i => book[i].Weight)]
                )),
        ];
        return new CreditRiskPlusModel(
            new CreditBook(
                [.. book.Select(one => one.Exposure * one.Lgd)],
                [.. book.Select(one => one.Pd)],
                factors
            ),
            LossUnit(count)
        );
    }

    /// <summary>Writes book.csv, and gives the path of its job.</summary>
    public static string WriteCredit(string folder, int count)
    {
        using (StreamWriter book = File.CreateText(Path.Combine(folder, "book.csv")))
        {
            book.WriteLine(
                $"name,exposure,lgd,pd,{string.Join(',', Enumerable.Range(0, Factors).Select(k => $"s{k}"))}"
            );
            foreach ((int i, Obligor one) in Obligors(count).Index())
            {
                IEnumerable<string> weights = Enumerable
                    .Range(0, Factors)
                    .Select(k =>
                        k == one.Factor ? one.Weight.ToString(CultureInfo.InvariantCulture) : "0.0"
                    );
                book.WriteLine(
                    $"c{i},{one.Exposure},{one.Lgd},{one.Pd:0.#####},{string.Join(',', weights)}"
                );
            }
        }

        string factors = string.Join(
            ", ",
            Enumerable.Range(0, Factors).Select(k => $"{{name: s{k}, variance: {Variance(k):0.#}}}")
        );
        string job = Path.Combine(folder, "credit.yaml");
        File.WriteAllText(
            job,
            $"levels: [0.999]\nmodel: {{creditRiskPlus: {{lossUnit: {LossUnit(count)}, "
                + $"portfolio: {{file: book.csv}}, factors: [{factors}]}}}}"
        );
        return job;
    }

    /// <summary>All the shards of a run, on this thread, merged.</summary>
    public static TrialSample Simulate(SimulationEngine engine, long trials) =>
        engine.Merge([
            .. TrialBudget
                .Fixed(trials, 100)
                .Shards(0, trials)
                .Select(range => engine.Shard(range, trials, default)),
        ]);

    private static double Variance(int factor) => 0.5 + (factor / 10.0);

    private static IEnumerable<Obligor> Obligors(int count)
    {
        var random = new Random(count);
        for (int i = 0; i < count; i++)
        {
            double exposure =
                1000 + MathNet.Numerics.Distributions.LogNormal.Sample(random, 11.5, 1);
            yield return new Obligor(
                Math.Round(exposure, 2),
                Uniform(0.2, 0.7, 2),
                Uniform(0.001, 0.05, 5),
                random.Next(Factors),
                Uniform(0.5, 1, 2)
            );
        }

        double Uniform(double from, double to, int digits) =>
            Math.Round(from + ((to - from) * random.NextDouble()), digits);
    }

    private readonly record struct Obligor(
        double Exposure,
        double Lgd,
        double Pd,
        int Factor,
        double Weight
    );

    /// <summary>
    /// Ten years of lognormal claims, and a job that asks how far they settle the capital.
    /// </summary>
    public static string WriteRefits(string folder)
    {
        const int Claims = 2000;
        var random = new Random(3);
        IEnumerable<string> rows = Enumerable
            .Range(0, Claims)
            .Select(_ =>
                $"{random.Next(2016, 2026)},{MathNet.Numerics.Distributions.LogNormal.Sample(random, 8, 1.5):0.00}"
            );
        File.WriteAllLines(Path.Combine(folder, "claims.csv"), rows.Prepend("year,amount"));
        string path = Path.Combine(folder, "refits.yaml");
        File.WriteAllText(
            path,
            """
            calibration: {severity: {claims: {file: claims.csv}, family: lognormal}}
            capital: {presets: [solvencyII]}
            parameterUncertainty: {draws: 200}
            """
        );
        return path;
    }
}
