using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Fitting;

/// <summary>
/// A fitted model under another draw of its parameters. Several threads may call it at once.
/// </summary>
/// <exception cref="BadInputException">This draw gives no model.</exception>
internal delegate Model Redraw(ParameterDraw draw);

/// <summary>
/// One draw of a fit's parameters: its random numbers, and the values that they gave.
/// </summary>
internal sealed class ParameterDraw(ulong seed, int index, Workers workers)
{
    // No model has this many sources of randomness.
    private const long Family = 0x5245_4649_5453;

    private RandomStream stream = new StreamFamily(seed, Family).Of(index);

    public ref RandomStream Stream => ref stream;

    public CancellationToken Cancellation => workers.Cancellation;

    public Dictionary<string, double> Parameters { get; } = [];

    /// <summary>
    /// For the parts of a fit that are run again. Nobody reads their findings and warnings.
    /// </summary>
    public FitReport Scratch { get; } =
        new(new JobSource("the draw").Root, build: null, seed, workers);

    public void Add(string prefix, string name, double value) =>
        Parameters[FitReport.Under(prefix, name)] = value;
}
