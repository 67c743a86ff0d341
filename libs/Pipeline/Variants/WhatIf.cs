using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Models;
using ShockPlatform.Pipeline.Resolving;
using ShockPlatform.Pipeline.Tables;

namespace ShockPlatform.Pipeline.Variants;

/// <summary>
/// A scenario's changes to the model's structure: another programme, and further event tables.
/// Their faults and warnings are reported at the scenario's own keys.
/// </summary>
internal sealed class WhatIf(Scenario scenario, Field at, ModelScope scope)
{
    private readonly TableShelf shelf =
        scenario.AddEventTables.Count > 0 ? scope.Tables.Fresh() : scope.Tables;
    private readonly int ownTables = scope.Job.Model.CommonShock?.EventTables.Count ?? 0;

    public static bool IsAsked(Scenario scenario) =>
        scenario.Gross || scenario.Reinsurance.Count + scenario.AddEventTables.Count > 0;

    /// <summary>Checks it, and fills in its defaults. Null after a fault.</summary>
    public NamedModel? Resolve()
    {
        FaultMark since = at.Mark();
        CheckKeys();
        if (since.HasFaults)
        {
            return null;
        }

        var source = new JobSource("");
        NamedModel? named = ModelResolver.Resolve(
            Edited(),
            scope with
            {
                At = scope.At with { Source = source },
                Tables = shelf,
            }
        );
        Relay(source);
        for (int i = 0; i < scenario.AddEventTables.Count; i++)
        {
            scope.Tables.Adopt(shelf, AddedAt(i)["rates"].Path, at["addEventTables"][i]["rates"]);
            scope.Tables.Adopt(shelf, AddedAt(i)["events"].Path, at["addEventTables"][i]["events"]);
        }

        return since.IsClean ? named : null;
    }

    /// <exception cref="BadInputException">The stressed model is not a valid one.</exception>
    public NamedModel With(Stress stress) =>
        ModelVariants.Build(Edited().Clone(), scope with { Tables = shelf, Stress = stress });

    // The scenario's own messages go in, so that the resolvers fill those in.
    private Model Edited()
    {
        Model model = scope.Job.Model.Clone();
        if (scenario.Gross || scenario.Reinsurance.Count > 0)
        {
            model.Reinsurance.Clear();
            model.Reinsurance.AddRange(scenario.Reinsurance);
        }

        model.CommonShock?.EventTables.AddRange(scenario.AddEventTables);
        return model;
    }

    private void CheckKeys()
    {
        if (
            scenario.Gross
            && (scenario.Reinsurance.Count > 0 || scope.Job.Model.Reinsurance.Count == 0)
        )
        {
            at["gross"]
                .Report(
                    "takes the model's treaties away, so it needs some, and cannot stand beside "
                        + "reinsurance. Leave it out."
                );
        }

        if (
            scenario.AddEventTables.Count > 0
            && scope.Job.Model.CommonShock is not { LoanBook: null }
        )
        {
            at["addEventTables"]
                .Report(
                    "only applies to a commonShock model with units or event tables. Leave it out."
                );
        }
    }

    private Field AddedAt(int index) => scope.At["commonShock"]["eventTables"][ownTables + index];

    private void Relay(JobSource source)
    {
        foreach (Fault fault in source.Faults.Listed)
        {
            string path = AtScenario(fault.Field);
            if (fault.File.Length > 0)
            {
                at.Source.Faults.Add(fault with { Message = AtScenario(fault.Message) });
            }
            else if (path != fault.Field)
            {
                at.Source.Report(path, AtScenario(fault.Message));
            }
            else
            {
                at.Report($"leaves no valid model. {fault.Field}: {fault.Message}");
            }
        }

        source.Notes.ForEach(note => at.Source.Note(AtScenario(note)));
        IEnumerable<Warning> warnings = source.Warnings.Select(warning =>
            warning with
            {
                Text = AtScenario(warning.Text),
            }
        );
        at.Source.Warnings.AddRange([.. warnings.Except(at.Source.Warnings)]);
    }

    private string AtScenario(string text)
    {
        for (int i = 0; i < scenario.AddEventTables.Count; i++)
        {
            text = text.Replace(AddedAt(i).Path, at["addEventTables"][i].Path);
        }

        return scenario.Reinsurance.Count > 0
            ? text.Replace(scope.At["reinsurance"].Path, at["reinsurance"].Path)
            : text;
    }
}
