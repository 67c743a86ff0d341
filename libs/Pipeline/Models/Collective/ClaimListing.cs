using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Calibration;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Fitting;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.Collective;

/// <summary>
/// The claims of a severity calibration, in the money and at the exposure that the model is for.
/// </summary>
/// <param name="Period">Null if the claims have no dates.</param>
internal sealed record ClaimListing(List<Dated<Claim>> Rows, Years? Period, Development Development)
{
    /// <summary>Each year's exposure over that of the model. Null if there are none.</summary>
    public Dictionary<int, double>? Volumes { get; private init; }

    /// <summary>Every year's claims are a full sample of the model's.</summary>
    public bool HasLikeYears => Volumes is null && !Development.HasCounts;

    /// <summary>Null after a fault.</summary>
    /// <param name="isTail">The claims below the threshold are a body, and so are kept.</param>
    public static ClaimListing? Read(
        SeverityCalibration message,
        bool isTail,
        Field at,
        ModelScope scope
    )
    {
        FaultMark since = at.Mark();
        bool isRestated = IsRestated(message);

        // The threshold is in restated money, and the reporting threshold in that of the table.
        double floor =
            isTail || isRestated || !message.HasThreshold
                ? message.ReportingThreshold
                : message.Threshold;
        var dating = new Dating(
            message.Period,
            at["period"],
            IsRequired: message.Trend is not null
                || message.Development.Count > 0
                || message.Exposures is not null
        );
        LossRows<Claim>? claims = ReadClaims(message.Claims, at, dating, floor, scope);
        KeyValuePair<int, double>[]? exposures = message.Exposures is null
            ? null
            : YearExposures.Read(message.Exposures, at["exposures"], dating, claims?.Period, scope);
        Years? period = exposures is null
            ? claims?.Period
            : new Years(exposures[0].Key, exposures[^1].Key);
        var development = Development.Resolve(message.Development, at["development"], period);
        int[] years = [.. claims?.Rows.Select(row => row.Year).Distinct() ?? []];
        Dictionary<int, double>? trend = message.Trend is null
            ? null
            : TrendResolver.Resolve(message.Trend, at["trend"], years, scope);
        CheckExposure(message, at["exposure"]);
        if (claims is null || since.HasFaults)
        {
            return null;
        }

        List<Dated<Claim>> rows = claims.Rows;
        if (isRestated)
        {
            WarnOfCut(message, rows, at);
            rows = rows.ConvertAll(row =>
                Scaled(row, (trend?[row.Year] ?? 1) * development.OfAmounts(row.Year))
            );
            rows = isTail || !message.HasThreshold ? rows : From(message.Threshold, rows, at);
        }

        return new ClaimListing(rows, period, development)
        {
            Volumes = exposures?.ToDictionary(
                year => year.Key,
                year => year.Value / (message.HasExposure ? message.Exposure : exposures[^1].Value)
            ),
        };
    }

    public static bool IsRestated(SeverityCalibration message) =>
        message.Trend is not null || message.Development.Any(year => year.HasAmount);

    /// <summary>
    /// The recorded counts. A year's exposure is the share of the model's claims that it would have
    /// shown.
    /// </summary>
    /// <param name="chanceOfPassing">Of a threshold, up to a factor that all share.</param>
    public YearCount[] Counts(Func<double, double> chanceOfPassing)
    {
        Dictionary<double, double> weights = Rows.Select(row => row.Value.Floor)
            .Distinct()
            .ToDictionary(floor => floor, floor => 1 / chanceOfPassing(floor));
        return
        [
            .. RecordedCounts
                .Of(
                    [.. Rows.Select(row => new WeightedClaim(row.Year, weights[row.Value.Floor]))],
                    Period!.All
                )
                .Select(year => year with { Exposure = year.Exposure * (Volumes?[year.Year] ?? 1) })
                .Select(Development.AsReported),
        ];
    }

    private static LossRows<Claim>? ReadClaims(
        Table? table,
        Field at,
        Dating dating,
        double floor,
        ModelScope scope
    )
    {
        LossRows<Claim>? claims = LossRows.Read(
            table,
            at["claims"],
            dating,
            scope,
            ["loss", "limit", "censored", "threshold", "deductible", "id"],
            reader => ClaimColumns.Reader(reader, floor)
        );
        if (
            claims?.Rows.RemoveAll(row => row.Value.Value == 0 && row.Value.Floor == 0)
            is > 0
                and var zeros
        )
        {
            at.Source.Warn(WarningCode.LeftOut, $"{zeros:N0} claims of 0 are left out.");
        }

        claims?.Rows.RemoveAll(row => row.Value.Value < row.Value.Floor);
        return claims;
    }

    private static void CheckExposure(SeverityCalibration message, Field at)
    {
        if (
            message.HasExposure
            && !double.IsNaN(at.Checked(message.Exposure, Bounds.Positive))
            && message.Exposures is null
        )
        {
            at.Report("needs the exposures of the observed years. Add them, or leave it out.");
        }
    }

    private static Dated<Claim> Scaled(Dated<Claim> row, double factor) =>
        new(
            row.Year,
            new Claim(factor * row.Value.Value, factor * row.Value.Floor, row.Value.IsCensored)
        );

    private static List<Dated<Claim>> From(double threshold, List<Dated<Claim>> rows, Field at)
    {
        if (rows.RemoveAll(row => row.Value.Value < threshold) is > 0 and var small)
        {
            at.Source.Warn(
                WarningCode.LeftOut,
                $"{small:N0} claims lie below the threshold once they are restated, and are "
                    + "left out."
            );
        }

        return rows.ConvertAll(row =>
            row with
            {
                Value = row.Value with { Floor = Math.Max(row.Value.Floor, threshold) },
            }
        );
    }

    // An old year's smallest listed claim rises above the threshold, and the claims between are
    // missing.
    private static void WarnOfCut(SeverityCalibration message, List<Dated<Claim>> rows, Field at)
    {
        if (
            message.Threshold > 0
            && rows.All(row => row.Value.Floor == 0 && row.Value.Value >= message.Threshold)
        )
        {
            at.Source.Warn(
                WarningCode.Assumed,
                "No claim in the table is below the threshold, which applies to the restated "
                    + "claims. If the listing was cut at that amount in each year's own money, "
                    + $"give it as {at["reportingThreshold"].Path}."
            );
        }
    }
}
