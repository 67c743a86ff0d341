using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>A book's figures at one level if its loans were split without end.</summary>
/// <param name="OnOneFactor">The same if all its factors were one.</param>
internal sealed record GranularFigures(LevelFigures AsModelled, LevelFigures OnOneFactor);

internal delegate GranularFigures GranularLimit(double level, Workers workers);

/// <summary>What regulatory capital, concentration and stresses need of a credit book.</summary>
/// <param name="Losses">Each obligor's mean loss given default.</param>
internal sealed record CreditExposures(LoanTape Tape, double[] Losses)
{
    /// <summary>Each row's part of its obligor's loss. Null if each obligor has one row.</summary>
    public double[]? Shares { get; init; }

    /// <summary>Null unless the model is a book of loans and nothing else.</summary>
    public GranularLimit? Granular { get; init; }

    /// <summary>
    /// A stress of the severity multiplies each draw of a beta loss given default.
    /// </summary>
    public bool ScalesRandomLgd { get; init; }

    public double LossOfRow(int row) =>
        Shares is null ? Losses[row] : Shares[row] * Losses[Tape.ObligorOf(row)];
}
