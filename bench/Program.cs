using ShockPlatform.Benchmarks;

if (args is ["load"])
{
    return await LoadBenchmark.Run();
}

await Console.Error.WriteLineAsync("usage: bench/run load");
return 2;
