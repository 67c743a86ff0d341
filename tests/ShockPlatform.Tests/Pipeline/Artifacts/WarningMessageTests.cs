using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Artifacts;

public class WarningMessageTests
{
    [Fact]
    public void The_released_codes_keep_their_names()
    {
        const string Released =
            "infiniteMean infiniteVariance toleranceNotMet uncertainContributions "
            + "tooFewTrials fewLosses unreliableError targetErrorNotMet simulated "
            + "enginesDisagree noEffect assumed leftOut approximated partYear "
            + "littleData fitOnBoundary doubtfulFit";
        Assert.Empty(
            Released
                .Split(' ')
                .Except(Enum.GetValues<WarningCode>().Select(WarningMessages.PublicName))
        );
    }

    [Fact]
    public void The_cross_check_passes_over_a_level_by_the_code_of_its_warning()
    {
        Result result = JobRunner.Run(
            """
            method: both
            levels: [0.9, 0.999]
            simulation: {trials: 5000}
            model: {collective: {units: [{name: a, frequency: {poisson: {mean: 3}}, severity: {exponential: {mean: 1}}}]}}
            """
        );
        WarningDetail warning = Assert.Single(result.WarningDetails);
        Assert.Equal(
            ("tooFewTrials", 0.999, result.Warnings.Single()),
            (warning.Code, warning.Level, warning.Text)
        );
        Assert.Equal(
            ["total.mean", "total.valueAtRisk@0.9", "total.expectedShortfall@0.9"],
            result.CrossCheck.Comparisons.Select(comparison => comparison.Figure)
        );
    }

    [Fact]
    public void A_warning_that_was_stored_with_no_code_is_kept()
    {
        var result = new Result { Warnings = { "As stored." } };
        result.Warn(WarningCode.NoEffect, "New.");
        Assert.Equal(["As stored.", "New."], result.Warnings);
        Assert.Equal(["", "noEffect"], result.WarningDetails.Select(warning => warning.Code));
    }
}
