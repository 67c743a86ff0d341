using ShockPlatform.Benchmarks;

switch (args)
{
    case ["load"]:
        return await LoadBenchmark.Run();
    case ["kernels"]:
        return KernelBenchmarks.Run();
    case ["tail"]:
        return TailBenchmark.Run();
    case ["jobs" or "scale" or "workers"]:
        using (var jobs = new JobBenchmarks())
        {
            return args is ["jobs"] ? jobs.Compare()
                : args is ["scale"] ? jobs.Scale()
                : jobs.ScaleOut();
        }

    default:
        await Console.Error.WriteLineAsync(
            "usage: bench/run jobs | scale | workers | tail | kernels | load"
        );
        return 2;
}
