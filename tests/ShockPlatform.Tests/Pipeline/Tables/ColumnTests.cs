using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Pipeline.Tables.TableJobs;

namespace ShockPlatform.Tests.Pipeline.Tables;

public sealed class ColumnTests : IDisposable
{
    // 1000 * 0.4 * 0.02 + 500 * 0.3 * 0.01 + 800 * 0.5 * 0.03
    private const double LoansMean = 21.5;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(
        "name,EAD (EUR m),LGD,PD (bps)\na,0.001,0.4,200\nb,0.0005,0.3,100\nc,0.0008,0.5,300\n",
        ""
    )]
    [InlineData("name,Balance in TEUR,LGD %,PD\na,1,40,0.02\nb,0.5,30,0.01\nc,0.8,50,0.03\n", "")]
    [InlineData(
        "name,EAD ('000),Recovery Rate,PD\na,1,0.6,0.02\nb,0.5,0.7,0.01\nc,0.8,0.5,0.03\n",
        ""
    )]
    [InlineData(
        "name,EAD,Recovered share,PD\na,1000,60%,0.02\nb,500,70%,0.01\nc,800,50%,0.03\n",
        "columns: {lgd: Recovered share}"
    )]
    [InlineData(
        "name,Ccy,EAD,LGD,PD\na,EUR,1000,0.4,0.02\nb,usd,625,0.3,0.01\nc,JPY,80000,0.5,0.03\n",
        "exchangeRates: {EUR: 1, USD: 0.8, JPY: 0.01}"
    )]
    [InlineData(
        "name,EAD,LGD,PD\na,€1000,0.4,0.02\nb,$625,0.3,0.01\nc,€800,0.5,0.03\n",
        "exchangeRates: {EUR: 1, USD: 0.8}"
    )]
    [InlineData(
        "name,Currency,EAD (EUR),LGD,PD\na,EUR,1000,0.4,0.02\nb,USD,500,0.3,0.01\nc,JPY,800,0.5,0.03\n",
        ""
    )]
    [InlineData(
        "name,EAD,LGD,PD\na,1000,0.4,0.02\nx,-5,1,0.5\nb,500,0.3,0.01\nc,800,0.5,0.03\n",
        "negatives: drop"
    )]
    [InlineData(
        "name,EAD,LGD,PD\na,1000,0.4,0.02\nx,(5),1,0.5\nb,500,0.3,0.01\nc,800,0.5,0.03\n",
        "negatives: floor"
    )]
    [InlineData(
        "name,Run,EAD,LGD,PD\na,2,1000,0.4,0.02\na,1,9,1,0.5\nb,2.0,500,0.3,0.01\nc,02,800,0.5,0.03\n",
        "where: {run: 2}"
    )]
    public void A_book_gives_its_mean_and_its_total_exposure_however_it_is_written(
        string csv,
        string settings
    )
    {
        Result result = sandbox.Run(Loans, csv, settings);
        Assert.Equal(LoansMean, result.Total.Mean.Value, 1e-10);
        Assert.Equal(
            2300,
            result.Tables[0].Columns.Single(column => column.Role == "exposure").Total,
            1e-9
        );
        Assert.Equal(
            csv.Count('\n') - 1,
            result.Tables[0].RowsKept + result.Tables[0].RowsDropped.Sum(rows => rows.Count)
        );
    }

    [Fact]
    public void A_named_column_of_millions_keeps_its_numbers_with_a_warning()
    {
        Result result = sandbox.Run(
            Loans,
            Loans.Csv.Replace("EAD", "EAD (m)"),
            "columns: {exposure: EAD (m)}"
        );
        Assert.Equal(LoansMean, result.Total.Mean.Value, 1e-10);
        Assert.True(result.Warns("scales"));
    }

    [Theory]
    [InlineData("name,EAD,PD\na,-5,0.1\n", "", "t.csv:2: EAD: -5 is not allowed", "negatives")]
    [InlineData(
        "name,Ccy,EAD,PD\na,EUR,5,0.1\nb,CHF,5,0.1\n",
        "exchangeRates: {EUR: 1}",
        "t.csv:3: Ccy: the currency 'CHF'",
        "exchangeRates"
    )]
    [InlineData(
        "name,As of,EAD,PD\na,Q1,5,0.1\na,Q2,6,0.1\n",
        "",
        "t.csv:3: name: 'a' is repeated",
        "{'As of': 'Q1'}"
    )]
    [InlineData(
        "name,Book,EAD,PD\na,retail,5,0.1\n",
        "where: {Book: retial}",
        "where.Book: no row",
        "Did you mean 'retail'"
    )]
    [InlineData("name,EAD,PD\na,5,0.1\n", "ignore: [Colour]", "ignore[0]", "no column 'Colour'")]
    [InlineData(
        "name,EAD,PD\na,5,0.1\n",
        "where: {Colour: red}",
        "where.Colour",
        "name one column"
    )]
    public void A_fault_names_the_setting_that_mends_it(
        string csv,
        string settings,
        string place,
        string mend
    )
    {
        string refusal = sandbox.Refusal(Loans, csv, settings);
        Assert.Contains(place, refusal);
        Assert.Contains(mend, refusal);
    }

    [Theory]
    [InlineData("Collateral", "250", "exposure or the LGD")]
    [InlineData("Default flag", "N|Y", "columns.defaulted")]
    [InlineData("w_economy", "0.3|0.6", "factors")]
    [InlineData("Status", "open|closed", "where")]
    [InlineData("FX rate", "1|1.2", "exchangeRates")]
    public void An_unused_column_that_could_matter_is_warned_of_until_it_is_ignored(
        string header,
        string values,
        string advice
    )
    {
        string[] cells = values.Split('|');
        string csv = Loans.Csv.Plus(header, i => cells[i % cells.Length]);
        WarningDetail warning = Assert.Single(sandbox.Run(Loans, csv).WarningDetails, given =>
            given.Code == "unusedColumn"
        );
        Assert.Contains($"'{header}'", warning.Text);
        Assert.Contains(advice, warning.Text);
        Result quiet = sandbox.Run(Loans, csv, $"ignore: [{header}]");
        Assert.False(quiet.Warns(header));
        Assert.Equal(ColumnUse.Ignored, quiet.Tables[0].Columns[^1].Use);
    }

    [Fact]
    public void A_sparse_column_is_followed_to_its_last_row()
    {
        string csv = "loss\n" + Rows(3000, i => $"{100 + i}");
        Assert.True(
            sandbox
                .Run(Weighted, csv.Plus("Deductible", i => i == 2990 ? "50" : ""))
                .Warns("'Deductible'")
        );
    }

    [Fact]
    public void Our_own_distribution_reads_back_as_a_law_that_lacks_its_tail()
    {
        Result result = sandbox.Run(
            Weighted,
            "loss,probability,cumulativeProbability\n0,0.5,0.5\n10,0.3,0.8\n"
        );
        Assert.Equal(2 * 10 * 0.3 / 0.8, result.Total.Mean.Value, 1e-10);
        Assert.Contains("add up to 0.8", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_table_of_samples_is_no_listing_of_claims() =>
        Assert.Contains(
            "SampleId: cannot be passed over",
            sandbox.Refusal(Weighted, "EventId,SampleId,Loss\n1,-1,5\n1,1,4\n1,2,6\n")
        );

    [Fact]
    public void Rows_of_one_claim_are_one_loss_with_its_first_date()
    {
        string whole =
            "date,loss\n"
            + Rows(24, i => $"{2015 + (i / 6)}-{1 + (2 * (i % 6)):00}-20,{100 + (i * i)}");
        string split =
            "Claim No,date,loss\n"
            + Rows(24, i =>
                $"{i + 1}.0,2019-01-01,-40\n{i + 1},{2015 + (i / 6)}-{1 + (2 * (i % 6)):00}-20,{140 + (i * i)}"
            )
            + "77,2016-05-05,300\n077,2016-06-06,-300\n";
        Result result = sandbox.Run(Claims, split);
        Assert.Equal(sandbox.Run(Claims, whole).Total, result.Total);
        Assert.True(result.Warns("'Claim No'"));
        Assert.Equal(24, result.Tables[0].RowsKept);
        Assert.Equal(
            Enumerable.Range(0, 24).Sum(i => 100 + (i * i)),
            result.Tables[0].Columns[2].Total
        );
    }

    [Fact]
    public void Claims_of_no_event_stay_apart()
    {
        Result result = sandbox.Run(
            Weighted,
            "Event ID,loss\n0,10\n0,20\n,30\nn/a,5\nE1,15\nE1,20\n"
        );
        Assert.Equal(2 * 100.0 / 5, result.Total.Mean.Value, 1e-10);
    }

    [Fact]
    public void Losses_net_of_a_deductible_are_fitted_from_the_ground_up()
    {
        string Listing(int less) =>
            "date,loss,d\n"
            + Rows(24, i =>
                $"{2015 + (i / 6)}-{1 + (2 * (i % 6)):00}-20,{150 + (i * i * 3) - less},100"
            );
        Assert.Equal(
            sandbox.Run(Claims, Listing(0), "columns: {threshold: d}").Total,
            sandbox.Run(Claims, Listing(100), "columns: {deductible: d}").Total
        );
    }

    [Theory]
    [InlineData("1900-01-01")]
    [InlineData("1970-01-01")]
    [InlineData("9999-12-31")]
    public void A_stand_in_date_is_refused_at_its_line_unless_the_period_leaves_it_out(string date)
    {
        string csv = Claims.Csv + $"C99,{date},500,100\n";
        Assert.Contains($"t.csv:50: date: the year {date[..4]}", sandbox.Refusal(Claims, csv));
        var within = Claims with
        {
            Job = Claims.Job.Replace(
                "family:",
                "period: {firstYear: 2015, lastYear: 2018}, family:"
            ),
        };
        Assert.Equal(sandbox.Run(Claims, Claims.Csv).Total, sandbox.Run(within, csv).Total);
    }

    [Fact]
    public void A_mistyped_year_is_warned_of_and_a_long_history_is_not()
    {
        Assert.True(
            sandbox.Run(Claims, Claims.Csv + "C99,2081-01-01,500,100\n").Warns("the year 2081")
        );
        string history = "year,loss\n" + Rows(40, i => $"{1900 + (3 * i)},{100 + (i * i)}");
        Assert.False(sandbox.Run(Claims, history).Warns("empty years"));
    }

    [Theory]
    [InlineData("2009", "2009-01-01", "2009-12-31")]
    [InlineData("2009-02", "2009-02-01", "2009-02-28")]
    [InlineData("02/2009", "2009-02-01", "2009-02-28")]
    [InlineData("200902", "2009-02-01", "2009-02-28")]
    [InlineData("Feb-09", "2009-02-01", "2009-02-28")]
    [InlineData("2009Q3", "2009-07-01", "2009-09-30")]
    [InlineData("Q3 2009", "2009-07-01", "2009-09-30")]
    [InlineData("2009 H2", "2009-07-01", "2009-12-31")]
    public void A_coarse_date_stands_for_its_days(string text, string first, string last)
    {
        DateSpan span = CoarseDates.Read(text).Value;
        Assert.Equal($"{first} {last}", $"{span.First:yyyy-MM-dd} {span.Last:yyyy-MM-dd}");
    }

    [Fact]
    public void Validate_the_terminal_the_report_and_the_lineage_show_how_a_table_was_read()
    {
        sandbox.Write("t.csv", Loans.Csv.Plus("<b>Note", _ => "x") + "Total,2300,,,\n");
        string job = sandbox.Write("job.yaml", Loans.Job);
        string id = Sandbox
            .Parse<Result>(
                Sandbox.Shock(
                    "run",
                    job,
                    "--store",
                    sandbox.Store,
                    "--format",
                    "json",
                    "--out",
                    sandbox.PathOf("out")
                )
            )
            .RunId;
        string[] pages =
        [
            Sandbox.Shock("validate", job).Output,
            Sandbox.Shock("show", id, "--store", sandbox.Store).Output,
            File.ReadAllText(sandbox.PathOf("out/report.html")),
        ];
        Assert.All(pages, page =>
            Assert.Matches(
                "(?s)3 rows kept, dropped: 1 totals.*EAD.*exposure.*2,300.*Not used: ",
                page
            )
        );
        Assert.DoesNotContain("<b>Note", pages[2]);
    }
}
