using System.Globalization;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Models.PointProcesses;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Resolving.Dependence;

/// <summary>The questions about a point process in which the times of events matter.</summary>
internal sealed class ProcessQueries(PointProcess process, UnitLookup units, SimulationSettings settings)
{
    private const long DefaultPaths = 1_000_000;
    private const double MostDraws = 2e10;
    private const int FewRuins = 30;

    public Answer? Bind(Query query, Field at) => query.WindowCorrelation is { } windows ? Windows(windows, at["windows"]) : Ruin(query.RuinProbability, at);

    private Answer? Windows(WindowCorrelationQuery query, Field at)
    {
        if (query.Windows.Count != 2)
        {
            at.Report("must list two windows, each with a unit, from and to.");
            return null;
        }

        if ((Window(query.Windows[0], at[0]), Window(query.Windows[1], at[1])) is not (CountWindow a, CountWindow b)
            || (process.Coupled is { } coupled && !new CountQueries(coupled, units).IsCheap([.. query.Windows.Select(window => window.Unit)], at)))
        {
            return null;
        }

        return context => new Estimate(process.Correlation(a, b, context.Workers.Cancellation), 1e-11);
    }

    private CountWindow? Window(TimeWindow window, Field at)
    {
        var time = new Bounds(0, process.Horizon, "a time within the horizon,");
        double from = at["from"].Required(window.HasFrom, window.From, time);
        double to = at["to"].Required(window.HasTo, window.To, time);
        if (units.One(window.Unit, at["unit"]) is not { } unit || double.IsNaN(from + to))
        {
            return null;
        }

        var found = new CountWindow(unit, from, to);
        if (!(process.Mean(found) > 0))
        {
            at.Report(from < to ? "can hold no event, so its count has no correlation." : "must end after it starts.");
            return null;
        }

        return found;
    }

    private Answer? Ruin(RuinQuery query, Field at)
    {
        double capital = at["capital"].Required(query.HasCapital, query.Capital, Bounds.Amount);
        double premiumRate = at["premiumRate"].Required(query.HasPremiumRate, query.PremiumRate, Bounds.Amount);
        if (units.Set(query.Units, at["units"], least: 0) is not { } named)
        {
            return null;
        }

        bool[] counts = [.. process.Lines.Select((_, unit) => named.Length == 0 || named.Contains(unit))];
        return context =>
        {
            long paths = Math.Min(settings.HasTrials ? settings.Trials : DefaultPaths, (long)Math.Max(MostDraws / process.DrawsPerPath, 100));
            Estimate ruin = process.RuinProbability(capital, premiumRate, counts, paths, context.Seed, context.Workers);
            if (ruin.Value * paths < FewRuins)
            {
                context.Warnings.Add($"{at.Path} rests on {ruin.Value * paths:N0} ruins in {paths:N0} paths, so it and its standard error are unreliable. Raise simulation.trials.");
            }

            return ruin;
        };
    }
}

/// <summary>Writes simulated paths as dated events.</summary>
internal sealed class ProcessExport(long paths, DateOnly? start, TextColumn names)
{
    private const string DateFormat = "yyyy-MM-dd";

    private static readonly Bounds Paths = new(1, 1e7, "a number of paths");

    /// <summary>Null if the job asks for none.</summary>
    public static ProcessExport? Check(PointProcessModel model, PointProcess process, TextColumn names, Field at)
    {
        bool isDate = DateOnly.TryParseExact(model.StartDate, DateFormat, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly start) && start.Year < 8000;
        if (model.StartDate.Length > 0 && !(isDate && model.HasExportPaths))
        {
            at["startDate"].Report(isDate ? "only applies with exportPaths. Give that, or leave it out." : $"{Fault.Quote(model.StartDate)} is not a date. Write it as in 2030-01-01.");
        }

        if (model.HasExportPaths && at["exportPaths"].Checked(model.ExportPaths, Paths) * process.ExpectedLosses is > CsvExport.MostRows and double rows)
        {
            at["exportPaths"].Report($"would give about {rows:N0} rows, past the limit of {CsvExport.MostRows:N0}. Ask for fewer paths.");
        }

        return model.HasExportPaths ? new ProcessExport(model.ExportPaths, isDate ? start : null, names) : null;
    }

    public void Write(PointProcess process, Stream stream, AnswerContext context)
    {
        using var csv = new CsvExport(stream, $"path,time,{(start is null ? "" : "date,")}unit,loss,sharedEvent");
        var losses = new List<DatedLoss>();
        for (long path = 0; path < paths; path++)
        {
            context.Workers.Cancellation.ThrowIfCancellationRequested();
            process.Draw(context.Seed, path, losses, context.Workers.Cancellation);
            foreach (DatedLoss loss in losses.OrderBy(loss => loss.Time))
            {
                csv.Row($"{path + 1},{loss.Time},{DateOf(loss.Time)}{CsvExport.Text(names[loss.Unit])},{loss.Loss},{(loss.SharedEvent > 0 ? loss.SharedEvent : null)}");
            }
        }
    }

    // With its comma. Each year of the horizon runs from one anniversary of the start to the next.
    private string DateOf(double time)
    {
        if (start is not { } first)
        {
            return "";
        }

        DateOnly year = first.AddYears((int)time);
        int days = first.AddYears((int)time + 1).DayNumber - year.DayNumber;
        return $"{year.AddDays((int)((time - (int)time) * days)).ToString(DateFormat, CultureInfo.InvariantCulture)},";
    }
}
