using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Queries;

/// <summary>
/// What a query may name: the job's units, and after them the model's named parts.
/// </summary>
internal sealed class Subjects(NamedModel named)
{
    public UnitLookup Lookup { get; } =
        named.Parts.Count == 0
            ? new(named.UnitNames)
            : new(WithParts(named), "units or layers of this view");

    public ILossModel Model => named.Model;

    public IUnitLaws? Laws => named.UnitLaws;

    /// <summary>A model in whose trials each subject can be told apart.</summary>
    public NamedModel Apart => named.Unpooled?.Value ?? named;

    /// <summary>Tells which engine units of <see cref="Apart"/> make up a subject.</summary>
    public Func<int, bool> Chooser(int subject)
    {
        NamedModel apart = Apart;
        int part = subject - named.UnitNames.Count;
        return part < 0
            ? unit => apart.UnitOf(unit) == subject
            : unit => unit == named.Parts[part].EngineUnit;
    }

    /// <summary>Cheap: a number that is 0 or infinite when the subject's variance is.</summary>
    public double Spread(int subject)
    {
        if (Laws is not null)
        {
            return Laws.Spread(subject);
        }

        Func<int, bool> isChosen = Chooser(subject);
        double mean = Apart.Model.UnitMeans.Where((_, unit) => isChosen(unit)).Sum(Math.Abs);
        return mean > 0 && Apart.Model.Moments.HasInfiniteVariance ? double.PositiveInfinity : mean;
    }

    /// <summary>The losses of some subjects, trial by trial.</summary>
    public UnitTrials Trials(IEnumerable<int> subjects, AnswerContext context) =>
        new(Apart.Model, [.. subjects.Select(Chooser)], context.Seed, context.Workers);

    private static TextColumn WithParts(NamedModel named)
    {
        var names = new TextColumn();
        IEnumerable<string> units = Enumerable
            .Range(0, named.UnitNames.Count)
            .Select(unit => named.UnitNames[unit]);
        foreach (string name in units.Concat(named.Parts.Select(part => part.Name)))
        {
            names.IndexOrAdd(name);
        }

        return names;
    }
}
