using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Pipeline.Faults;
using CollectiveMessage = ShockPlatform.Contracts.V1.CollectiveModel;
using Contagion = ShockPlatform.Engine.Models.Collective.Contagion;
using ContagionMessage = ShockPlatform.Contracts.V1.Contagion;
using Frequency = ShockPlatform.Engine.Distributions.Frequency;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>The multipliers of a collective model, and which of them each unit follows.</summary>
internal sealed class ContagionResolver
{
    private static readonly Bounds Variance = new(1e-6, 100, "a variance", AllowsZero: true);

    private readonly List<Setting> settings = [];
    private readonly Setting?[] frequencySettings;
    private readonly Setting?[] severitySettings;
    private readonly Dictionary<Setting, Contagion> binomials = [];

    public ContagionResolver(CollectiveMessage model, Field at, Stress stress)
    {
        Setting? counts = Resolve(model.FrequencyContagion, at["frequencyContagion"], stress.VarianceScale("frequencyContagion"), isForCounts: true);
        Setting? sizes = Resolve(model.SeverityContagion, at["severityContagion"], stress.VarianceScale("severityContagion"), isForCounts: false);
        UniqueNames.Of(model.ContagionGroups.Select(group => group.Name), at["contagionGroups"]);
        var groups = new Dictionary<string, (Setting? Counts, Setting? Sizes)>();
        foreach ((int g, ContagionGroup group) in model.ContagionGroups.Index())
        {
            Field field = at["contagionGroups"][g];
            double scale = stress.VarianceScale(group.Name);
            groups[group.Name] = (
                Resolve(group.FrequencyContagion, field["frequencyContagion"], scale, isForCounts: true) ?? counts,
                Resolve(group.SeverityContagion, field["severityContagion"], scale, isForCounts: false) ?? sizes);
        }

        frequencySettings = [.. model.Units.Select(_ => counts)];
        severitySettings = [.. model.Units.Select(_ => sizes)];
        foreach ((int j, string name) in model.Units.Select(unit => unit.ContagionGroup).Index().Where(entry => entry.Item.Length > 0))
        {
            if (!groups.TryGetValue(name, out (Setting? Counts, Setting? Sizes) own))
            {
                at["units"][j]["contagionGroup"].Report($"{Fault.Quote(name)} is not one of the contagionGroups. {Spelling.Advice(name, [.. groups.Keys])}");
            }

            (frequencySettings[j], severitySettings[j]) = own;
        }

        foreach (Setting unused in settings.Except(frequencySettings.Concat(severitySettings).OfType<Setting>()))
        {
            at.Source.Warnings.Add($"No unit follows {unused.Path}, so it has no effect.");
        }
    }

    /// <summary>The multiplier of unit j's count.</summary>
    /// <param name="frequencies">Of all the units.</param>
    public Contagion? OfCount(int j, IReadOnlyList<Frequency> frequencies, Field unit)
    {
        if (frequencySettings[j] is not { Multiplier: not null } setting)
        {
            return null;
        }

        if (frequencies[j] is not Binomial)
        {
            if (frequencies[j] is not (Poisson or NegativeBinomial))
            {
                unit["frequency"].Report($"cannot follow {setting.Path}, which is defined for poisson, negativeBinomial and binomial counts with no zeroProbability. "
                    + "Put the unit in a contagion group whose frequencyContagion has the variance 0.");
            }

            return setting.Multiplier;
        }

        if (!binomials.TryGetValue(setting, out Contagion? beta))
        {
            double largest = frequencies.Where((_, i) => frequencySettings[i] == setting).OfType<Binomial>().Max(binomial => binomial.Probability);
            if (largest is 0 or 1)
            {
                unit.Source.Warnings.Add($"The largest binomial probability under {setting.Path} is {largest}, which leaves the binomial units no contagion.");
                return null;
            }

            beta = binomials[setting] = Contagion.ForBinomials(setting.Variance, largest, setting.Stream + 1);
        }

        return beta;
    }

    public Contagion? OfSize(int j) => severitySettings[j]?.Multiplier;

    public bool KeepsVariance(int j) => severitySettings[j] is { KeepsVariance: true, Variance: > 0 };

    /// <summary>The severity that, times the multiplier, has the observed one's mean and variance: Li and Ferrara's (5.4).</summary>
    public Severity Underlying(int j, Contracts.V1.Severity message, Severity observed, Field at)
    {
        Setting setting = severitySettings[j]!;
        (double mean, double variance, _) = observed.Cumulants;
        double left = (variance - (setting.Variance * mean * mean)) / (1 + setting.Variance);
        if (!(left > 0 && double.IsFinite(left)))
        {
            at.Report(double.IsInfinity(variance)
                ? $"has no finite variance for {setting.Path}.keepVariance to keep."
                : $"varies less than {setting.Path} alone makes it. With keepVariance, that variance must be below this severity's squared coefficient of variation, {variance / (mean * mean):G4}.");
            return observed;
        }

        if (observed is Discrete discrete)
        {
            return discrete.Map(value => mean + (Math.Sqrt(left / variance) * (value - mean)));
        }

        if (SeverityByMoments.Of(message, mean, left) is { } underlying && SeverityResolver.TryResolve(underlying) is { } law)
        {
            return law;
        }

        at.Report($"has no member of its family with the mean {mean:G6} and the standard deviation {Math.Sqrt(left):G6} that {setting.Path}.keepVariance asks for. "
            + "Use gamma, lognormal or generalizedPareto, or give the underlying severity and leave keepVariance out.");
        return observed;
    }

    private Setting? Resolve(ContagionMessage? message, Field at, double scale, bool isForCounts)
    {
        if (message is null)
        {
            return null;
        }

        if (isForCounts && message.KeepVariance)
        {
            at["keepVariance"].Report("only applies to severityContagion. Leave it out.");
        }

        message.Family = JobResolver.Known(message.Family, at["family"]) == ContagionFamily.Unspecified ? ContagionFamily.Gamma : message.Family;
        ContagionLaw law = message.Family switch
        {
            ContagionFamily.Lognormal => ContagionLaw.Lognormal,
            ContagionFamily.InverseGaussian => ContagionLaw.InverseGaussian,
            _ => ContagionLaw.Gamma,
        };
        double variance = scale * at["variance"].Required(message.HasVariance, message.Variance, Variance);
        if (message is { Variance: 0, KeepVariance: true })
        {
            at.Source.Warnings.Add($"{at["keepVariance"].Path} has no effect, because the variance is 0.");
        }

        int stream = 2 * settings.Count;
        settings.Add(new Setting(at.Path, variance, message.KeepVariance, stream, variance > 0 ? Contagion.Of(law, variance, stream) : null));
        return settings[^1];
    }

    private sealed record Setting(string Path, double Variance, bool KeepsVariance, int Stream, Contagion? Multiplier);
}
