using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Tables;

/// <summary>A clean table of each kind, with a job that reads it as t.csv.</summary>
internal sealed record TableJob(string Job, string Csv)
{
    public string With(string settings) =>
        Job.Replace(
            "file: t.csv",
            settings.Length == 0 ? "file: t.csv" : $"file: t.csv, {settings}"
        );
}

internal static class TableJobs
{
    private const string Fit =
        "runFittedModel: true\nlevels: [0.9]\nanalytic: {tolerance: 0.01}\ncalibration: ";

    public static TableJob Loans { get; } =
        new(
            "levels: [0.9]\nmodel: {creditRiskPlus: {portfolio: {file: t.csv}}}",
            "name,EAD,LGD,PD\na,1000,0.4,0.02\nb,500,0.3,0.01\nc,800,0.5,0.03\n"
        );

    public static TableJob Events { get; } =
        new(
            "levels: [0.99]\nanalytic: {tolerance: 0.01}\nmodel: {commonShock: {eventTables: [{unit: a, events: {file: t.csv}}]}}",
            "EventID,Rate,Loss,STDDEVI,STDDEVC,EXPVALUE\n11,0.05,100,30,70,2000\n25,0.02,300,90,210,5000\n38,0.1,40,15,35,900\n"
        );

    public static TableJob Claims { get; } =
        new(
            Fit + "{severity: {claims: {file: t.csv}, family: lognormal}}",
            "Claim ID,date,loss,threshold\n"
                + Rows(48, i =>
                    $"C{i / 2},{2015 + (i / 12)}-{1 + (i / 2 * 2 % 12):00}-15,{150 + (i * 37 % 91 * 9)},{100 + (i / 2 % 3 * 10)}"
                )
        );

    public static TableJob Counts { get; } =
        new(
            Fit + "{frequency: {counts: {file: t.csv}, family: poisson}}",
            "year,count,exposure\n2015,10,110\n2016,14,150\n2017,21,230\n2018,33,310\n"
        );

    public static TableJob Weighted { get; } =
        new(
            "levels: [0.9]\nmodel: {collective: {units: [{name: a, frequency: {poisson: {mean: 2}}, severity: {empirical: {claims: {file: t.csv}}}}]}}",
            "loss,probability\n10,0.7\n25,0.25\n90,0.05\n"
        );

    public static TableJob[] All { get; } =
    [
        Loans,
        Events,
        Claims,
        Counts,
        Weighted,
        new(
            "levels: [0.9]\nanalytic: {tolerance: 0.01}\nmodel: {creditRiskPlus: {factors: [{name: north, variance: 1}, {name: south, variance: 2}], "
                + "defaultWeights: {north: 0.1}, portfolio: {file: t.csv}}}",
            "name,EAD,LGD,lgdDeviation,PD,sector,sectorWeight\na,1000,0.4,0.2,0.2,north,0.9\nb,500,0.3,0.1,0.1,south,0.6\nc,800,0.5,0.25,0.3,south,0.7\n"
        ),
        new(
            Fit + "{operationalRisk: {losses: {file: t.csv}, family: lognormal}}",
            "date,line,type,loss\n"
                + Rows(96, i =>
                    $"{2015 + (i / 24)}-{1 + (i / 2 % 12):00}-15,{(i % 2 == 0 ? "retail" : "trading")},{(i % 3 == 0 ? "fraud" : "process")},{150 + (i * 37 % 91 * 9)}"
                )
        ),
        new(
            "levels: [0.9]\nmodel: {multipleRiskFactor: {factors: [{name: sea, shape: 1, timing: simultaneous}], portfolio: {file: t.csv}}}",
            "name,exposure,lgd,pd,ownShape,sea\na,100,0.5,0.1,0.7,1\nb,200,0.4,0.2,1.5,1\nc,300,0.6,0.15,0.9,0\n"
        ),
    ];

    public static string Rows(int count, Func<int, string> row) =>
        string.Concat(Enumerable.Range(0, count).Select(i => $"{row(i)}\n"));

    public static Result Run(this Sandbox sandbox, TableJob job, string csv, string settings = "")
    {
        sandbox.Write("t.csv", csv);
        return sandbox.Run(job.With(settings));
    }

    public static string Refusal(
        this Sandbox sandbox,
        TableJob job,
        string csv,
        string settings = ""
    )
    {
        sandbox.Write("t.csv", csv);
        return sandbox.Refusal(job.With(settings));
    }

    /// <summary>The table with one more column.</summary>
    public static string Plus(this string csv, string header, Func<int, string> cell) =>
        string.Concat(
            csv.TrimEnd()
                .Split('\n')
                .Select((line, i) => $"{line},{(i == 0 ? header : cell(i - 1))}\n")
        );
}
