using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.Combined;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Laws;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using CombinedMessage = ShockPlatform.Contracts.V1.CombinedModel;
using CombinedModel = ShockPlatform.Engine.Models.Combined.CombinedModel;
using Source = ShockPlatform.Contracts.V1.CombinedPart.SourceOneofCase;

namespace ShockPlatform.Pipeline.Models.Combined;

/// <param name="Quantile">
/// Null unless it is a plain yearly amount, whose unit has the part's name.
/// </param>
internal sealed record ResolvedPart(
    string Name,
    NamedModel Named,
    Func<Chance, double>? Quantile = null
);

/// <summary>Resolves each part of a combined model in a scope of its own, and joins them.</summary>
/// <param name="resolveModel">Of any kind, with its reinsurance.</param>
internal sealed class CombinedResolver(
    CombinedMessage model,
    Field at,
    ModelScope scope,
    Func<Model?, ModelScope, NamedModel?> resolveModel
)
{
    private const int MostParts = 500;

    // Of batches that outlive a step. A stressed model's are never replayed.
    private const long MostKeptBytes = 32 << 20;

    private static readonly Bounds SignedAmount = new(
        -Limits.MostAmount,
        Limits.MostAmount,
        "an amount"
    );

    /// <summary>Null after a fault.</summary>
    public NamedModel? Resolve()
    {
        if (model.Parts.Count is 0 or > MostParts)
        {
            return at["parts"]
                .Refuse<NamedModel>(
                    $"has {model.Parts.Count:N0} entries. Give from 1 to {MostParts} parts, each "
                        + "with a name."
                );
        }

        UniqueNames.Of(model.Parts.Select(part => part.Name), at["parts"]);
        ResolvedPart[] parts = ResolveParts();
        Engine.Copulas.Copula? copula = model.Copula is null
            ? null
            : PartCopula.Resolve(model.Copula, model.Parts.Count, at["copula"]);
        bool isWhole = scope.Salt == 0;
        if (isWhole)
        {
            DependenceQueries.AddLevels(scope.Job);
        }

        var shelf = new BatchShelf(
            Batches.Length(model, at, scope.Job),
            scope.IsStressed ? 0 : MostKeptBytes
        );
        if (at.Source.HasFaults)
        {
            return null;
        }

        NamedModel named = new PartUnits(parts).Of(Join);
        var engine = (CombinedModel)named.Model;
        Batches.CheckMemory(engine, at, scope.Job);
        if (!isWhole)
        {
            return named;
        }

        var queries = new DependenceQueries(
            engine,
            [.. parts.Select(part => part.Name)],
            scope.Job
        );
        return named with
        {
            Queries = queries.Bind,
            Additions = [new Addition("mean", UseExactMean), .. queries.Additions],
        };

        ILossModel Join(ResolvedPart[] each) =>
            new CombinedModel(
                each.Select(part => new JoinedPart(
                    Fault.Quote(part.Name),
                    part.Named.Model,
                    part.Quantile
                )),
                copula,
                shelf
            );
    }

    // A sum's mean is the sum of its parts', whatever joins them. A treaty on the whole has its
    // own.
    private static IEnumerable<Figure?> UseExactMean(Result result, AnswerContext context)
    {
        if (result is { Reinsurance: null, Total.ExactMean: { } exact })
        {
            result.Total.Mean = exact;
            result.Total.ExactMean = null;
        }

        return [result.Total.Mean];
    }

    private static YearlyAmount? Amount(Severity loss, Field field, ModelScope own)
    {
        FaultMark since = field.Mark();
        if (own.Horizon is < 1 or > 1)
        {
            field.Report(
                $"is one amount a year, but the job's horizon is {own.Horizon} years. Set the "
                    + "horizon to 1, or give the part a collective model."
            );
        }

        if (loss.Normal is { } normal)
        {
            double mean = field["normal"]
                ["mean"]
                .Required(normal.HasMean, normal.Mean, SignedAmount);
            double deviation = NormalResolver.Deviation(normal, field["normal"]);
            return since.HasFaults
                ? null
                : YearlyAmount.Normal(own.Loss(0, mean), own.Loss(0, deviation));
        }

        Engine.Distributions.Severity law = SeverityResolver.Resolve(loss, field, own);
        return field.Source.HasFaults ? null : YearlyAmount.Of(law.Scaled(own.Loss(0, 1)));
    }

    private static ResolvedPart? OfAmount(CombinedPart part, ModelScope own)
    {
        if (Amount(part.Loss, own.At, own) is not { } amount)
        {
            return null;
        }

        var names = new TextColumn();
        names.Append(part.Name);
        return new ResolvedPart(
            part.Name,
            new NamedModel(amount.Model, names, []).Reseeded(own.Salt),
            amount.Quantile
        );
    }

    // After a fault, some are left out.
    private ResolvedPart[] ResolveParts()
    {
        var parts = new List<ResolvedPart>();
        int units = 0;
        foreach ((int i, CombinedPart part) in model.Parts.Index())
        {
            if (ResolvePart(part, at["parts"][i], units) is { } resolved)
            {
                parts.Add(resolved);
                units += resolved.Named.UnitNames.Count;
            }
        }

        return [.. parts];
    }

    private ResolvedPart? ResolvePart(CombinedPart part, Field field, int unitsBefore)
    {
        if (part.Name.Contains(PartUnits.Separator, StringComparison.Ordinal))
        {
            field["name"]
                .Report(
                    $"holds a '{PartUnits.Separator}', which separates a part's name from its "
                        + "units'. Choose another."
                );
        }

        return part.SourceCase switch
        {
            Source.Model => OfModel(part, scope.Part(field["model"], part.Name, unitsBefore)),
            Source.Loss => OfAmount(part, scope.Part(field["loss"], part.Name, unitsBefore)),
            Source.None => field.Refuse<ResolvedPart>(
                "has no losses. Give one of model, job, run and loss."
            ),
            _ => field.Refuse<ResolvedPart>(
                "names a job or a run, which only a job that is handed in can. Give its model."
            ),
        };
    }

    private ResolvedPart? OfModel(CombinedPart part, ModelScope own)
    {
        if (resolveModel(part.Model, own) is not { } named)
        {
            return null;
        }

        if (named.Attachments.Count > 0)
        {
            at.Source.Warn(
                WarningCode.LeftOut,
                "A combined model does not write its parts' files. For "
                    + $"{string.Join(" and ", named.Attachments.Select(file => file.Name))}, run "
                    + $"the part {Fault.Quote(part.Name)} alone."
            );
        }

        return new ResolvedPart(part.Name, named);
    }
}
