using ShockPlatform.Engine.Calibration;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Models;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Calibrating;

/// <summary>Gathers what one calibration finds.</summary>
internal sealed class FitReport(Field at, ulong seed, Workers workers)
{
    private const int FewYears = 10;
    private const int MostYearsOnGrids = 60;
    private const double BackTestTolerance = 1e-3;
    private const double MostBackTestDraws = 3e8;

    public Fit Fit { get; } = new();

    public List<string> Warnings { get; } = [];

    public Workers Workers => workers;

    public static Figure FigureOf(Estimate estimate) => new() { Value = estimate.Value, Error = estimate.Error };

    /// <summary>A name under a prefix, which may be empty.</summary>
    public static string Under(string prefix, string name) => prefix.Length == 0 ? name : $"{prefix}.{name}";

    /// <summary>A fault of a fitted model. Its path is in no file of the user's, so only the last key is named.</summary>
    public static string InWords(Fault fault) => $"Its {fault.Field[(fault.Field.LastIndexOf('.') + 1)..]}: {fault.Message}";

    public void Add(string name, Estimate estimate) => Fit.Parameters[name] = FigureOf(estimate);

    /// <summary>The fault of data that cannot be fitted.</summary>
    public BadInputException Refusal(string message)
    {
        at.Report(message);
        return new BadInputException(at.Source.Faults);
    }

    public void SetSize(long observations, double years)
    {
        Fit.Observations = observations;
        Fit.Years = years;
    }

    public void WarnOfFewYears(int years, string what)
    {
        if (years < FewYears)
        {
            Warnings.Add($"{what} rests on only {years} year{(years == 1 ? "" : "s")}. It is rough, and so are its standard errors.");
        }
    }

    /// <summary>The model, if it can be run.</summary>
    public Model Runnable(Model model)
    {
        Resolve(model);
        return model;
    }

    /// <param name="model">Of the losses as they were recorded.</param>
    /// <param name="totals">By year.</param>
    public void BackTest(string subject, Model model, IReadOnlyList<KeyValuePair<int, double>> totals)
    {
        NamedModel named = Resolve(model);

        // Each year takes grids of its own, which a copula makes dear.
        bool usesGrids = named.WhyNotAnalytic is null && model.CommonShock?.SeverityCopula is null && totals.Count <= MostYearsOnGrids;
        Func<double, Estimate> rank = usesGrids ? total => Rank(named.Model, total) : SimulatedRanks(named.Model);
        double mean = named.Model.Cumulants.Mean;
        BackTest(subject, [.. totals.Select(year => Year(year.Key, year.Value, mean, rank(year.Value)))]);
        if (MeanComparison.OfYears([.. totals.Select(year => year.Value)], mean) is { IsFarApart: true } means)
        {
            Warnings.Add($"The fitted model gives {subject} a yearly mean of {mean:G4}, but the observed mean is {means.Observed.Value:G4}. "
                + "The gap comes from the fitted severity. Try another family, or a tail above a threshold.");
        }
    }

    public void BackTest(string subject, IReadOnlyList<BackTestYear> years)
    {
        double[] ranks = [.. years.Select(year => year.Probability.Value).Order()];
        double distance = ranks.Select((rank, i) => Math.Max(rank - ((double)i / ranks.Length), ((i + 1.0) / ranks.Length) - rank)).Max();
        Fit.BackTests.Add(new BackTest { Subject = subject, Years = { years }, KolmogorovSmirnov = distance });

        // A right model has such a year in one sample of a hundred.
        BackTestYear worst = years.MinBy(year => Math.Min(year.Probability.Value, 1 - year.Probability.Value))!;
        if (Math.Min(worst.Probability.Value, 1 - worst.Probability.Value) + worst.Probability.Error < 0.005 / years.Count)
        {
            Warnings.Add($"In the back-test of {subject}, the year {worst.Year} lies at the probability {worst.Probability.Value:G6} of the fitted distribution, "
                + $"further out than {years.Count} years explain. The model may understate how much years vary.");
        }
    }

    public static BackTestYear Year(int year, double observed, double expected, Estimate rank)
        => new() { Year = year, Observed = observed, Expected = expected, Probability = FigureOf(rank) };

    /// <summary>P(total is below) + P(it is equal) / 2.</summary>
    public Estimate Rank(ILossModel model, double total)
    {
        var law = new TotalProbability(model, BackTestTolerance, workers);
        Estimate above = law.Above(total);
        Estimate equal = total == 0 || model.Support is { IsDiscrete: true, HasLattice: true } ? law.At(total) : default;
        return new Estimate(Math.Clamp(1 - above.Value - (equal.Value / 2), 0, 1), above.Error + equal.Error);
    }

    private NamedModel Resolve(Model model)
    {
        try
        {
            return JobResolver.Resolve(new Job { Model = model }, new JobSource(ModelFile.Name), _ => throw new IOException("is not at hand."), workers).Named;
        }
        catch (BadInputException refused)
        {
            throw Refusal($"the data give a model that cannot be run. {InWords(refused.Faults[0])}");
        }
    }

    private Func<double, Estimate> SimulatedRanks(ILossModel model)
    {
        int blocks = (int)Math.Clamp(MostBackTestDraws / model.DrawsPerTrial / TrialRange.BlockLength, 1, (1 << 14) / TrialRange.BlockLength);
        ITrialSampler sampler = model.Sampler(seed);
        var totals = new double[blocks * TrialRange.BlockLength];
        workers.ForEach(blocks, block => sampler.Sample(block * TrialRange.BlockLength, totals.AsSpan(block * TrialRange.BlockLength, TrialRange.BlockLength), workers.Cancellation));
        return observed =>
        {
            double rank = totals.Average(total => total < observed ? 1 : total == observed ? 0.5 : 0);
            return new Estimate(rank, Math.Sqrt(((rank * (1 - rank)) + (1.0 / totals.Length)) / totals.Length));
        };
    }
}
