using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Benchmarks;

/// <summary>
/// The inner loops, each for one value, trial or solution. BenchmarkDotNet needs a public, open
/// class.
/// </summary>
public class KernelBenchmarks
{
    private const int Values = 2048;
    private const int Trials = 256;

    private readonly double[] buffer = new double[Values + RandomStream.Padding];
    private readonly CollectiveModel compound = Workloads.Compound();
    private readonly ITrialSampler credit = Workloads.Credit(100_000).Sampler(1);
    private RandomStream stream = new(1);
    private long trial;

    /// <summary>In this process, since the benchmark's own build is already optimised.</summary>
    public static int Run() =>
        BenchmarkRunner
            .Run<KernelBenchmarks>(
                DefaultConfig
                    .Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
                    .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "reports"))
            )
            .HasCriticalValidationErrors
            ? 1
            : 0;

    [Benchmark(OperationsPerInvoke = Values)]
    public void Uniform() => stream.FillUniform(buffer, Values);

    [Benchmark(OperationsPerInvoke = Values)]
    public void NormalByInversion()
    {
        Uniform();
        Kernel.Apply(default(InverseNormalKernel), buffer.AsSpan(0, Values));
    }

    [Benchmark(OperationsPerInvoke = Values)]
    public void LognormalInPairs()
    {
        Uniform();
        NormalPairs.Apply(new ExpKernel(2, 0), buffer.AsSpan(0, Values));
    }

    [Benchmark]
    public long PoissonCount() => Variates.Poisson(ref stream, 100);

    [Benchmark(OperationsPerInvoke = Trials)]
    public void CompoundTrial() =>
        compound.Sampler(1).Sample(trial += Trials, buffer.AsSpan(0, Trials), default);

    [Benchmark(OperationsPerInvoke = Trials)]
    public void CreditTrial() => credit.Sample(trial += Trials, buffer.AsSpan(0, Trials), default);

    [Benchmark]
    public object CompoundAnalytic() =>
        AnalyticEngine.Run(
            compound.Analytic.Required,
            [0.999],
            new AnalyticOptions(),
            [],
            Workers.One
        );
}
