using ShockPlatform.Benchmarks;

switch (args)
{
    case ["load"]:
        return await LoadBenchmark.Run();
    case ["kernels"]:
        return KernelBenchmarks.Run();
    case ["company"]:
        return CompanyBenchmark.Run();
    case ["tail"]:
        return TailBenchmark.Run();
    case ["jobs" or "treaties" or "refits" or "scale" or "workers"]:
        using (var jobs = new JobBenchmarks())
        {
            return args[0] switch
            {
                "jobs" => jobs.Compare(),
                "treaties" => jobs.Treaties(),
                "refits" => jobs.Refits(),
                "scale" => jobs.Scale(),
                _ => jobs.ScaleOut(),
            };
        }

    default:
        await Console.Error.WriteLineAsync(
            "usage: bench/run jobs | treaties | company | refits | scale | workers | tail | "
                + "kernels | load"
        );
        return 2;
}
