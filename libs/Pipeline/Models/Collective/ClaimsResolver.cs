using ShockPlatform.Engine.Distributions;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Laws;
using ShockPlatform.Pipeline.Resolving;
using CollectiveMessage = ShockPlatform.Contracts.V1.CollectiveModel;
using Frequency = ShockPlatform.Engine.Distributions.Frequency;
using Severity = ShockPlatform.Engine.Distributions.Severity;
using UnitMessage = ShockPlatform.Contracts.V1.CollectiveUnit;

namespace ShockPlatform.Pipeline.Models.Collective;

/// <summary>
/// A unit's claims as its policies pay them, under any stress and before any layer.
/// </summary>
/// <param name="Observed">The severity before any variance is moved to the contagion.</param>
internal sealed record UnitClaims(Frequency Frequency, Severity Severity, Severity Observed)
{
    /// <summary>The same severity with its stress apart, as the coupled counts draw it.</summary>
    public required LossSize Size { get; init; }

    /// <summary>The mean count of further claims, which a count copula does not couple.</summary>
    public double Extra { get; init; }

    /// <summary>Of all claims.</summary>
    public Frequency WithExtra =>
        Frequency switch
        {
            _ when !(Extra > 0) => Frequency,
            Poisson or { Cumulants.Mean: 0 } => new Poisson(Frequency.Cumulants.Mean + Extra),
            _ => new SumOfCounts((DivisibleFrequency)Frequency, new Poisson(Extra)),
        };

    /// <summary>The job does not state the mean count of all claims.</summary>
    public bool HasDerivedCount { get; init; }

    /// <summary>
    /// Of a claim from the ground up, if the contagion took a part of its variance.
    /// </summary>
    public double? UnderlyingDeviation { get; init; }
}

/// <summary>
/// Resolves each unit's count and severity. A count that follows from the severity does so without
/// any stress, or else a stress of the claims' sizes would only lower their number.
/// </summary>
internal sealed class ClaimsResolver(
    CollectiveMessage model,
    ContagionResolver contagions,
    Field at,
    ModelScope scope
)
{
    // Its faults are those that the stressed one has already reported.
    private ContagionResolver Unstressed =>
        field ??= scope.IsStressed
            ? new ContagionResolver(
                model,
                new JobSource("").Root,
                scope with
                {
                    Stress = Stress.None,
                }
            )
            : contagions;

    public UnitClaims Resolve(int j)
    {
        UnitMessage unit = model.Units[j];
        Field own = at["units"][j];
        unit.Severity ??= SeverityResolver.One();
        FaultMark since = at.Mark();
        Severity observed = SeverityResolver.Resolve(unit.Severity, own["severity"], scope);
        Severity groundUp = since.IsClean
            ? contagions.Underlying(j, unit.Severity, observed, own["severity"])
            : observed;
        Lazy<Severity>? usual = since.IsClean
            ? new(() => Unstressed.Underlying(j, unit.Severity, observed, own["severity"]))
            : null;
        PolicyProfile policies = PolicyResolver.Resolve(
            unit.Policies,
            policy =>
                Expect(j, usual, claim => policy.Pays(claim).Integral(0, double.PositiveInfinity)),
            own["policies"]
        );
        Frequency count = Count(
            unit,
            policies,
            figure =>
                Expect(j, since.IsClean ? usual : null, claim => figure(policies.Pays(claim))),
            own
        );
        double scale = scope.Loss(j, 1);
        Severity paid = policies.Pays(groundUp).Inflated(scale);
        bool isObserved = groundUp == observed;
        return new UnitClaims(
            scope.OwnCount(j, count, own["frequency"]),
            paid,
            isObserved ? paid : policies.Pays(observed).Inflated(scale)
        )
        {
            Size =
                paid is PolicyClaim
                    ? new LossSize(paid)
                    : scope.Loss(j, SeverityResolver.SizeOf(groundUp)),
            Extra = unit.HasExtraRate
                ? scope.OwnRate(j, scope.Horizon * ExtraRate(unit, count, own["extraRate"]))
                : 0,
            HasDerivedCount =
                unit.HasExpectedLoss || unit.HasCountAbove || policies.ExpectedLoss is not null,
            UnderlyingDeviation = isObserved
                ? null
                : groundUp.Scaled(scale).Cumulants.StandardDeviation,
        };
    }

    // The mean of a claim's figure over the severity contagion. NaN if there is no sound claim.
    private double Expect(int j, Lazy<Severity>? claim, Func<Severity, double> figure)
    {
        if (claim is null)
        {
            return double.NaN;
        }

        double plain = figure(claim.Value);
        return Unstressed.OfSize(j) is { } contagion && double.IsFinite(plain)
            ? contagion.Mean(value => figure(claim.Value.Scaled(value)))
            : plain;
    }

    private Frequency Count(
        UnitMessage unit,
        PolicyProfile policies,
        Func<Func<Severity, double>, double> expect,
        Field own
    )
    {
        Field cause = policies.ExpectedLoss is null
            ? own["expectedLoss"]
            : own["policies"][0]["expectedLoss"];
        bool[] ways = [unit.HasExpectedLoss, policies.ExpectedLoss is not null, unit.HasCountAbove];
        if (ways.Count(isGiven => isGiven) > 1)
        {
            own.Report(
                "sets its mean count twice. Keep one of expectedLoss, the policies' expectedLoss "
                    + "and countAbove."
            );
            return FrequencyResolver.Faulty;
        }

        double? expectedLoss = unit.HasExpectedLoss
            ? cause.Checked(unit.ExpectedLoss, Bounds.Amount)
            : policies.ExpectedLoss;
        if (expectedLoss is { } loss)
        {
            double mean = PolicyResolver.CountFor(
                loss,
                expect(claim => claim.Integral(0, double.PositiveInfinity)),
                cause
            );
            return DerivedCounts.WithMean(
                unit.Frequency ??= new() { Poisson = new() },
                mean,
                own["frequency"],
                cause,
                scope.Horizon
            );
        }

        Frequency stated = FrequencyResolver.Resolve(
            unit.Frequency,
            own["frequency"],
            scope.Horizon
        );
        return unit.HasCountAbove
            ? DerivedCounts.OfAll(
                stated,
                ShareAbove(unit.CountAbove, expect, own["countAbove"]),
                own["countAbove"]
            )
            : stated;
    }

    // 0 after a fault.
    private double ExtraRate(UnitMessage unit, Frequency coupled, Field field)
    {
        FaultMark since = field.Mark();
        field.Checked(unit.ExtraRate, Bounds.YearlyRate);
        if (model.CountCopula is null)
        {
            field.Report("only applies beside countCopula. Add it to the frequency's mean.");
        }
        else if (coupled is not DivisibleFrequency { IsHeavy: false })
        {
            field.Report(
                "needs a Poisson or mixed Poisson frequency with a finite variance and no "
                    + "zeroProbability. For another, give the extra claims a model of their own."
            );
        }
        else if (
            unit.HasExpectedLoss
            || unit.HasCountAbove
            || unit.Policies.Any(band => band.HasExpectedLoss)
        )
        {
            field.Report(
                "cannot stand beside expectedLoss or countAbove. State the frequency's mean."
            );
        }

        return since.IsClean ? unit.ExtraRate : 0;
    }

    private static double ShareAbove(
        double amount,
        Func<Func<Severity, double>, double> expect,
        Field at
    )
    {
        double share = double.IsNaN(at.Checked(amount, Bounds.Amount))
            ? double.NaN
            : expect(claim => claim.Survival(amount));
        if (share == 0)
        {
            at.Report(
                $"no claim pays more than {amount}. Lower it, or check the severity and the limits."
            );
            return double.NaN;
        }

        return share;
    }
}
