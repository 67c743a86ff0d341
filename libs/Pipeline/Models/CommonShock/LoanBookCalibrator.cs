using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Laws;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>
/// Lindskog and McNeil's section 5.6: from default rates, shares by cause and relative shock rates
/// to a loan book in which every obligor of a rating has the same default rate, their (16).
/// </summary>
internal sealed class LoanBookCalibrator(LoanBookCalibration book)
{
    // Shares that add up to 1 can leave this much.
    private const double ShareDust = 1e-15;

    private static readonly Bounds Rate = new(1e-9, 1e6, "a positive number");

    // The least at which no probability exceeds 1.
    private double LeastScale =>
        book
            .Sectors.SelectMany(sector =>
                book.Ratings.Select(rating =>
                    rating.DefaultRate
                    * Math.Max(
                        SectorShare(sector, rating) / sector.RelativeRate,
                        GlobalShare(sector, rating) / book.GlobalRelativeRate
                    )
                )
            )
            .Max();

    public static Fitter? Resolve(CommonShockCalibration message, Field outer, ModelScope scope)
    {
        if (!message.Equals(new CommonShockCalibration { LoanBook = message.LoanBook }))
        {
            outer["loanBook"]
                .Report("cannot stand beside events or their settings. Give one of the two.");
        }

        if (scope.Job.ParameterUncertainty is not null)
        {
            outer
                .Source.Root["parameterUncertainty"]
                .Report(
                    "needs a sample, and a loanBook calibration takes its rates and shares as "
                        + "given. Vary them with scenarios, or calibrate a defaultHistory."
                );
        }

        LoanBookCalibration book = message.LoanBook;
        Field at = outer["loanBook"];
        book.GlobalRelativeRate = at["globalRelativeRate"]
            .Checked(book.HasGlobalRelativeRate ? book.GlobalRelativeRate : 1, Rate);
        UniqueNames.Of(book.Ratings.Select(rating => rating.Name), at["ratings"]);
        UniqueNames.Of(book.Sectors.Select(sector => sector.Name), at["sectors"]);
        if (book.Ratings.Count == 0 || book.Sectors.Count == 0)
        {
            at.Report("needs at least one of the ratings and one of the sectors.");
        }

        foreach ((int l, RatingShares rating) in book.Ratings.Index())
        {
            at["ratings"]
                [l]["defaultRate"]
                .Required(rating.HasDefaultRate, rating.DefaultRate, Bounds.Probability);
            at["ratings"]
                [l]["ownShare"]
                .Required(rating.HasOwnShare, rating.OwnShare, Bounds.Share);
        }

        foreach ((int k, SectorShares sector) in book.Sectors.Index())
        {
            Check(sector, book, at["sectors"][k]);
        }

        if (book.Portfolio is not null)
        {
            scope.Tables.Read(book.Portfolio, at["portfolio"], table => table.Header);
        }

        var calibrator = new LoanBookCalibrator(book);
        if (
            book.HasScale
            && at["scale"].Checked(book.Scale, Rate) > 0
            && !at.Source.HasFaults
            && book.Scale < calibrator.LeastScale * (1 - Special.Dust)
        )
        {
            at["scale"]
                .Report(
                    $"{book.Scale} makes shocks so rare that a default probability would "
                        + $"exceed 1. Give at least {calibrator.LeastScale:G12}."
                );
        }

        return calibrator.Fit;
    }

    private static double SectorShare(SectorShares sector, RatingShares rating) =>
        sector.ShareByRating.GetValueOrDefault(rating.Name, sector.Share);

    private static double GlobalShare(SectorShares sector, RatingShares rating) =>
        1 - rating.OwnShare - SectorShare(sector, rating) is > ShareDust and var rest ? rest : 0;

    private static void Check(SectorShares sector, LoanBookCalibration book, Field at)
    {
        at["relativeRate"].Required(sector.HasRelativeRate, sector.RelativeRate, Rate);
        at["share"]
            .Required(
                sector.HasShare
                    || book.Ratings.All(rating => sector.ShareByRating.ContainsKey(rating.Name)),
                sector.Share,
                Bounds.Share
            );
        foreach ((string name, double share) in sector.ShareByRating)
        {
            at["shareByRating"][name].Checked(share, Bounds.Share);
            if (book.Ratings.All(rating => rating.Name != name))
            {
                at["shareByRating"]
                    [name]
                    .Report(
                        "is not one of the ratings. "
                            + $"{Spelling.Advice(name, [.. book.Ratings.Select(rating => rating.Name)])}"
                    );
            }
        }

        foreach (
            RatingShares rating in book.Ratings.Where(rating =>
                rating.OwnShare + SectorShare(sector, rating) > 1 + SeverityResolver.SumTolerance
            )
        )
        {
            at["share"]
                .Report(
                    $"{SectorShare(sector, rating)} and the ownShare {rating.OwnShare} of "
                        + $"{Fault.Quote(rating.Name)} add up to more than 1."
                );
        }
    }

    private Model? Fit(FitReport report)
    {
        double cautious = LeastScale > 0 ? LeastScale : 1;
        double scale = book.HasScale ? book.Scale : cautious;
        if (!book.HasScale)
        {
            report.Warn(
                WarningCode.Assumed,
                $"No scale is given, so the most cautious one is used, {scale:G6}: shocks "
                    + "are so rare that one of them makes a whole class default."
            );
        }

        double Add(string name, double value)
        {
            report.Add(name, new Estimate(value, 0));
            return value;
        }

        var model = new LoanBook
        {
            Portfolio = book.Portfolio?.Clone(),
            GlobalRate = Add("globalRate", Add("scale", scale) * book.GlobalRelativeRate),
        };
        model.Ratings.AddRange(
            book.Ratings.Select(rating => new RatingClass
            {
                Name = rating.Name,
                DefaultRate = rating.DefaultRate,
                OwnRate = Add($"{rating.Name}.ownRate", rating.OwnShare * rating.DefaultRate),
            })
        );
        foreach (SectorShares sector in book.Sectors)
        {
            var shock = new SectorShock
            {
                Name = sector.Name,
                Rate = Add($"{sector.Name}.rate", scale * sector.RelativeRate),
            };
            foreach (RatingShares rating in book.Ratings)
            {
                shock.Hits[rating.Name] = Add(
                    $"{sector.Name}.hits.{rating.Name}",
                    Math.Min(rating.DefaultRate * SectorShare(sector, rating) / shock.Rate, 1)
                );
                shock.GlobalHits[rating.Name] = Add(
                    $"{sector.Name}.globalHits.{rating.Name}",
                    Math.Min(rating.DefaultRate * GlobalShare(sector, rating) / model.GlobalRate, 1)
                );
            }

            model.Sectors.Add(shock);
        }

        if (book.Portfolio is null)
        {
            report.Warn(
                WarningCode.LeftOut,
                "There is no portfolio, so there are parameters but no model to run."
            );
        }

        return book.Portfolio is null
            ? null
            : new Model { CommonShock = new() { LoanBook = model } };
    }
}
