using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Laws;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using CollectiveMessage = ShockPlatform.Contracts.V1.CollectiveModel;
using Contagion = ShockPlatform.Engine.Models.Collective.Contagion;
using ContagionMessage = ShockPlatform.Contracts.V1.Contagion;
using Frequency = ShockPlatform.Engine.Distributions.Frequency;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Pipeline.Models.Collective;

/// <summary>The multipliers of a collective model, and which of them each unit follows.</summary>
internal sealed class ContagionResolver
{
    private static readonly Bounds Variance = new(1e-6, 100, "a variance", AllowsZero: true);

    private readonly List<Setting> settings = [];
    private readonly Setting?[] frequencySettings;
    private readonly Setting?[] severitySettings;
    private readonly Dictionary<Setting, Contagion> binomials = [];

    public ContagionResolver(CollectiveMessage model, Field at, ModelScope scope)
    {
        var shared = new Followed(
            OfCounts(
                model.FrequencyContagion,
                at["frequencyContagion"],
                scope.Variance("frequencyContagion", 1)
            ),
            Resolve(
                model.SeverityContagion,
                at["severityContagion"],
                scope.Variance("severityContagion", 1)
            )
        );
        UniqueNames.Of(model.ContagionGroups.Select(group => group.Name), at["contagionGroups"]);
        var groups = new Dictionary<string, Followed>();
        foreach ((int g, ContagionGroup group) in model.ContagionGroups.Index())
        {
            Field field = at["contagionGroups"][g];
            double scale = scope.Variance(group.Name, 1);
            groups[group.Name] = new Followed(
                OfCounts(group.FrequencyContagion, field["frequencyContagion"], scale)
                    ?? shared.Counts,
                Resolve(group.SeverityContagion, field["severityContagion"], scale) ?? shared.Sizes
            );
        }

        frequencySettings = [.. model.Units.Select(_ => shared.Counts)];
        severitySettings = [.. model.Units.Select(_ => shared.Sizes)];
        foreach (
            (int j, string name) in model
                .Units.Select(unit => unit.ContagionGroup)
                .Index()
                .Where(entry => entry.Item.Length > 0)
        )
        {
            if (!groups.TryGetValue(name, out Followed own))
            {
                at["units"]
                    [j]["contagionGroup"]
                    .Report(
                        $"{Fault.Quote(name)} is not one of the contagionGroups. "
                            + $"{Spelling.Advice(name, [.. groups.Keys])}"
                    );
            }

            (frequencySettings[j], severitySettings[j]) = own;
        }

        foreach (
            Setting unused in settings.Except(
                frequencySettings.Concat(severitySettings).OfType<Setting>()
            )
        )
        {
            at.Source.Warn(
                WarningCode.NoEffect,
                $"No unit follows {unused.Path}, so it has no effect."
            );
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
            if (frequencies[j] is not DivisibleFrequency { IsHeavy: false })
            {
                unit["frequency"]
                    .Report(
                        $"cannot follow {setting.Path}, which is defined for Poisson, "
                            + "mixed Poisson and binomial counts with a finite variance and no "
                            + "zeroProbability. "
                            + "Put the unit in a contagion group whose frequencyContagion has "
                            + "the variance 0."
                    );
            }

            return setting.Multiplier;
        }

        if (!binomials.TryGetValue(setting, out Contagion? beta))
        {
            double largest = frequencies
                .Where((_, i) => frequencySettings[i] == setting)
                .OfType<Binomial>()
                .Max(binomial => binomial.Probability);
            if (largest is 0 or 1)
            {
                unit.Source.Warn(
                    WarningCode.NoEffect,
                    $"The largest binomial probability under {setting.Path} is {largest}, "
                        + "which leaves the binomial units no contagion."
                );
                return null;
            }

            beta = binomials[setting] = Contagion.ForBinomials(
                setting.Variance,
                largest,
                setting.Stream + 1
            );
        }

        return beta;
    }

    public Contagion? OfSize(int j) => severitySettings[j]?.Multiplier;

    /// <summary>
    /// The severity that, times the multiplier, has the observed one's mean and variance: Li and
    /// Ferrara's (5.4). Without keepVariance it is the observed one.
    /// </summary>
    public Severity Underlying(int j, Contracts.V1.Severity message, Severity observed, Field at)
    {
        if (severitySettings[j] is not { KeepsVariance: true, Variance: > 0 } setting)
        {
            return observed;
        }

        (double mean, double variance, _) = observed.Cumulants;
        double left = MomentMatch.UnderlyingVariance(mean, variance, setting.Variance);
        if (!(left > 0 && double.IsFinite(left)))
        {
            at.Report(
                double.IsInfinity(variance)
                    ? $"has no finite variance for {setting.Path}.keepVariance to keep."
                    : $"varies less than {setting.Path} alone makes it. "
                        + "With keepVariance, that variance must be below this severity's "
                        + $"squared coefficient of variation, {variance / (mean * mean):G4}."
            );
            return observed;
        }

        if (observed is Discrete discrete)
        {
            return discrete.Map(value => mean + (Math.Sqrt(left / variance) * (value - mean)));
        }

        if (
            SeverityByMoments.Of(message, mean, left) is { } underlying
            && SeverityResolver.TryResolve(underlying) is { } law
        )
        {
            return law;
        }

        at.Report(
            $"has no member of its family with the mean {mean:G6} and the standard "
                + $"deviation {Math.Sqrt(left):G6} that {setting.Path}.keepVariance asks for. "
                + "Use gamma, lognormal or generalizedPareto, or give the underlying severity "
                + "and leave keepVariance out."
        );
        return observed;
    }

    private Setting? OfCounts(ContagionMessage? message, Field at, double scale)
    {
        if (message is { KeepVariance: true })
        {
            at["keepVariance"].Report("only applies to severityContagion. Leave it out.");
        }

        return Resolve(message, at, scale);
    }

    private Setting? Resolve(ContagionMessage? message, Field at, double scale)
    {
        if (message is null)
        {
            return null;
        }

        message.Family = at["family"].Choice(message.Family, ContagionFamily.Gamma);
        ContagionLaw law = message.Family switch
        {
            ContagionFamily.Lognormal => ContagionLaw.Lognormal,
            ContagionFamily.InverseGaussian => ContagionLaw.InverseGaussian,
            _ => ContagionLaw.Gamma,
        };
        double variance =
            scale * at["variance"].Required(message.HasVariance, message.Variance, Variance);
        if (message is { Variance: 0, KeepVariance: true })
        {
            at.Source.Warn(
                WarningCode.NoEffect,
                $"{at["keepVariance"].Path} has no effect, because the variance is 0."
            );
        }

        // Each setting has two streams, the second for its binomial units.
        int stream = 2 * settings.Count;
        settings.Add(
            new Setting(
                at.Path,
                variance,
                message.KeepVariance,
                stream,
                variance > 0 ? Contagion.Of(law, variance, stream) : null
            )
        );
        return settings[^1];
    }

    private readonly record struct Followed(Setting? Counts, Setting? Sizes);

    private sealed record Setting(
        string Path,
        double Variance,
        bool KeepsVariance,
        int Stream,
        Contagion? Multiplier
    );
}
