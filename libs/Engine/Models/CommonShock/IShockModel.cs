using ShockPlatform.Engine.Simulation;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>A common shock model, with or without repeated losses.</summary>
internal interface IShockModel : ILossModel
{
    ShockBook Book { get; }

    /// <summary>A sentence, if only simulation can give the total.</summary>
    string? WhyNotAnalytic { get; }

    /// <param name="cancellation">For what is computed on first use.</param>
    static IShockModel Of(ShockBook book, CancellationToken cancellation = default)
        => book.FirstLossOnly ? new FirstLossModel(book) : new CommonShockModel(book, cancellation);

    EventSampler Events(ulong seed);

    ITrialSampler ILossModel.Sampler(ulong seed) => Events(seed);
}
