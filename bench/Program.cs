using ShockPlatform.Benchmarks;

switch (args)
{
    case ["load"]:
        return await LoadBenchmark.Run();
    case ["kernels"]:
        return KernelBenchmarks.Run();
    case ["tail"]:
        return TailBenchmark.Run();
    case ["jobs" or "scale"]:
        using (var jobs = new JobBenchmarks())
        {
            return args is ["jobs"] ? jobs.Compare() : jobs.Scale();
        }

    default:
        await Console.Error.WriteLineAsync("usage: bench/run jobs | scale | tail | kernels | load");
        return 2;
}
