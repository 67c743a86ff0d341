using System.Runtime.ExceptionServices;

namespace ShockPlatform.Numerics;

/// <summary>The threads that a computation may use, and the way to stop it. Results never depend on their number.</summary>
internal sealed record Workers(int Threads, CancellationToken Cancellation)
{
    public static Workers One { get; } = new(1, CancellationToken.None);

    /// <summary>Runs independent pieces of work in any order.</summary>
    public void ForEach(int count, Action<int> work)
    {
        if (Threads == 1 || count == 1)
        {
            for (int i = 0; i < count; i++)
            {
                Cancellation.ThrowIfCancellationRequested();
                work(i);
            }

            return;
        }

        try
        {
            Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = Cancellation }, work);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    /// <summary>Produces items in parallel, one per thread at a time, and yields them in order.</summary>
    public IEnumerable<T> InOrder<T>(int count, Func<int, T> produce)
    {
        for (int first = 0; first < count; first += Threads)
        {
            var wave = new T[Math.Min(Threads, count - first)];
            ForEach(wave.Length, i => wave[i] = produce(first + i));
            foreach (T item in wave)
            {
                yield return item;
            }
        }
    }
}
