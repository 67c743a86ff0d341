using ShockPlatform.Benchmarks;

switch (args)
{
    case ["load"]:
        return await LoadBenchmark.Run();
    case ["kernels"]:
        return KernelBenchmarks.Run();
    case ["company"]:
        return CompanyBenchmark.Run();
    case ["sweep"]:
        return SweepBenchmark.Run(Launcher(), 1, SweepBenchmark.UsualJobs);
    case ["sweep", var first, var count]
        when int.TryParse(first, out int seed) && int.TryParse(count, out int length) && length > 0:
        return SweepBenchmark.Run(Launcher(), seed, length);
    case ["corners", .. { Length: <= 2 } builds]:
        string own = builds.ElementAtOrDefault(1) ?? Launcher();
        using (var corners = new CornerBenchmark(own, builds.FirstOrDefault()))
        {
            return corners.Run();
        }

    case ["tail"]:
        return TailBenchmark.Run();
    case ["jobs", _] or ["jobs" or "treaties" or "refits" or "scale" or "workers"]:
        using (var jobs = new JobBenchmarks())
        {
            return args[0] switch
            {
                "jobs" => jobs.Compare(args.ElementAtOrDefault(1)),
                "treaties" => jobs.Treaties(),
                "refits" => jobs.Refits(),
                "scale" => jobs.Scale(),
                _ => jobs.ScaleOut(),
            };
        }

    default:
        await Console.Error.WriteLineAsync(
            "usage: bench/run jobs [OTHER] | treaties | company | refits | scale | workers "
                + "| tail | "
                + "kernels | load | corners [OTHER [OWN]] | sweep [FIRST-SEED JOBS]"
        );
        return 2;
}

static string Launcher() => Path.Combine(JobBenchmarks.FindRoot(), "shock");
