using MathNet.Numerics.Distributions;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Models.Credit;

public sealed class CreditCapitalTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    // The first five are the Basel Committee's illustrative risk weights. The others are its
    // formulas, evaluated in Python.
    [Theory]
    [InlineData("corporate", "", "", 0.01, 92.32)]
    [InlineData("corporate", "", "5", 0.01, 72.40)]
    [InlineData("Residential mortgage", "25", "", 0.01, 56.40)]
    [InlineData("otherRetail", "", "", 0.01, 45.77)]
    [InlineData("QRRE", "", "", 0.01, 17.22)]
    [InlineData("largeFinancial", "", "", 0.01, 117.949)]
    [InlineData("hvcre", "", "", 0.01, 111.501)]
    [InlineData("corporate", "9", "27.5", 0.01, 110.463)]
    [InlineData("bank", "0.2", "5", 0.0001, 11.217)]
    [InlineData("sovereign", "", "", 0.0001, 7.532)]
    [InlineData("revolving", "", "", 0.0001, 2.709)]
    [InlineData("transactor", "", "", 0.0001, 1.513)]
    public void A_row_gets_the_risk_weight_of_its_class(
        string kind,
        string maturity,
        string sales,
        double pd,
        double percent
    ) =>
        Assert.Equal(
            percent,
            Irb(
                $"name,exposure,lgd,pd,Asset Class,Maturity,Sales (EUR m)\na,100,0.45,{pd},{kind},{maturity},{sales}\n"
            ).RiskWeightedAssets.Value,
            0.006
        );

    [Fact]
    public void Floors_defaults_and_groups_add_up_and_are_exported()
    {
        const string Rows =
            "facility,borrower,exposure,lgd,pd,assetClass,ELBE\n1,=a,100,0.1,0.01,corporate,\n2,=a,100,0.45,0.01,mortgage,\n3,b,200,0.5,1,corporate,0.4\n";
        string job = Job(Rows, "irb: {lgdFloors: {corporate: 0.45}, scalingFactor: 1.06}");
        IrbCapital irb = sandbox.Run(job).Capital.Irb;
        Assert.Equal(1.06 * (92.32 + 56.40 + (12.5 * 20)), irb.RiskWeightedAssets.Value, 0.02);
        Check.Close(0.45 + 0.45 + 80, irb.Details.Total.ExpectedLoss.Value, 1e-12);
        Assert.Equal(1, irb.Details.LgdsFloored);
        Assert.Equal(
            ["corporate", "mortgage"],
            irb.Details.Groupings[0].Groups.Select(group => group.Name)
        );
        string[][] rows = sandbox.Export(job, "irb.csv");
        Assert.Equal("'=a", rows[1][0]);
        Check.Close(irb.RiskWeightedAssets.Value, rows.Skip(1).Sum(row => row[^2].Number()), 1e-12);
    }

    [Fact]
    public void Maturities_that_are_dates_count_from_the_stated_day_or_are_warned_of()
    {
        const string Rows = "name,exposure,lgd,pd,maturity\na,100,0.45,0.01,2030-06-30\n";
        Check.Close(
            Irb(Rows.Replace("2030-06-30", "4")).Capital.Value,
            Irb(Rows, "irb: {asOf: 2026-06-30}").Capital.Value,
            1e-12
        );
        Assert.True(sandbox.Run(Job(Rows, "")).Warns("capital.irb.asOf"));
    }

    [Fact]
    public void The_one_factor_figure_is_Basels_for_one_year_and_small_loans_have_no_name_effect()
    {
        Result result = JobRunner.Run(
            "model: {creditThreshold: {units: [{name: a, count: 20000, exposure: 1, pd: 0.01}]}}\ncapital: {presets: [baselEconomic], maturity: 1}"
        );
        Concentration found = result.Concentration;
        Check.Close(result.Capital.Irb.Capital.Value, found.OneFactorCapital.Value, 1e-9);
        Assert.Equal(0, found.SectorEffect.Value);
        Assert.InRange(found.NameEffect.Value / found.Total.Capital.Value, 0, 0.001);
        Check.Close(1.0 / 20000, found.Tables[0].HerfindahlIndex.Value, 1e-12);
    }

    [Theory]
    [InlineData("")]
    [InlineData("degreesOfFreedom: 8, ")]
    public void Sectors_diversify_a_book_of_small_loans_as_its_granular_limit_says(string freedom)
    {
        Concentration found = JobRunner
            .Run(
                $"levels: [0.999]\nsimulation: {{trials: 8192, importanceSampling: true}}\nmodel: {{creditThreshold: {{{freedom}factors: [{{name: f}}, {{name: g}}], factorCorrelation: [[1, 0.3], [0.3, 1]], "
                    + "units: [{name: a, count: 3000, exposure: 1, pd: 0.01, sector: f}, {name: b, count: 3000, exposure: 1, pd: 0.02, sector: g}]}}\ncapital: {presets: [swissSolvencyTest]}"
            )
            .Concentration;
        Assert.True(found.SectorEffect.Value < -5 * found.SectorEffect.Error);
        Assert.InRange(
            found.NameEffect.Value,
            -4 * found.NameEffect.Error,
            (4 * found.NameEffect.Error) + 5
        );
        Check.Close(
            found.Total.Capital.Value,
            found.OneFactorCapital.Value + found.SectorEffect.Value + found.NameEffect.Value,
            1e-12
        );
    }

    [Fact]
    public void The_granular_limit_of_CreditRiskPlus_is_its_gamma_factors()
    {
        const string Job =
            "model: {creditRiskPlus: {factors: [{name: f, variance: 0.5}, {name: g, variance: 0.5}], units: [{name: a, exposure: 300, pd: 0.01, weights: {f: 1}}, "
            + "{name: b, exposure: 100, pd: 0.06, weights: {g: 0.5}}]}}\ncapital: {presets: [baselEconomic]}";
        Concentration found = sandbox.Run(Job).Concentration;
        Check.Covers(6 * (Gamma.InvCDF(2, 2, 0.999) - 1), found.OneFactorCapital.Estimate());
        Check.Covers(
            6 * (Gamma.InvCDF(4, 4, 0.999) - Gamma.InvCDF(2, 2, 0.999)),
            found.SectorEffect.Estimate()
        );
        Assert.True(found.SectorEffect.Estimate().RelativeError < 0.01);
        Check.Close((9 + 1) / 16.0, found.Tables[0].HerfindahlIndex.Value, 1e-12);
        string[][] rows = sandbox.Export(Job, "concentration.csv");
        Check.Close(
            found.Total.Capital.Value,
            rows.Skip(1).Sum(row => row[2].Number() * row[^1].Number()),
            1e-9
        );
    }

    private IrbCapital Irb(string tape, string settings = "") =>
        sandbox.Run(Job(tape, settings)).Capital.Irb;

    private string Job(string tape, string settings)
    {
        sandbox.Write("tape.csv", tape);
        return $"model: {{creditRiskPlus: {{portfolio: {{file: tape.csv}}}}}}\ncapital: {{presets: [baselEconomic], {settings}}}";
    }
}
