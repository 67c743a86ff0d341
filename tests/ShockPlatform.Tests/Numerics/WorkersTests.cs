using ShockPlatform.Numerics;

namespace ShockPlatform.Tests.Numerics;

public class WorkersTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Every_piece_is_done_once_and_results_come_in_order(int threads)
    {
        var workers = new Workers(threads, default);
        var done = new int[1000];
        workers.ForEach(done.Length, i => Interlocked.Increment(ref done[i]));
        workers.ForEach(0, _ => Assert.Fail());
        Assert.All(done, count => Assert.Equal(1, count));
        Assert.Equal(Enumerable.Range(0, 200), workers.InOrder(200, i => i));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Work_stays_within_its_threads_ahead_of_the_caller_and_ends_with_it(int threads)
    {
        int started = 0,
            ended = 0;
        IEnumerable<int> results = new Workers(threads, default).InOrder(100, i =>
        {
            Interlocked.Increment(ref started);
            Thread.Sleep(5);
            return Interlocked.Increment(ref ended);
        });
        Assert.Equal(5, results.Take(5).ToList().Count);
        Assert.Equal((4 + threads, 4 + threads), (started, ended));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_failure_or_a_cancellation_reaches_the_caller_as_it_is(int threads)
    {
        using var stop = new CancellationTokenSource();
        var workers = new Workers(threads, stop.Token);
        Assert.Throws<ArithmeticException>(() =>
            workers.ForEach(int.MaxValue - 10, i => FailAt(7, i))
        );
        Assert.Throws<ArithmeticException>(() => workers.InOrder(100, i => FailAt(7, i)).ToList());
        Assert.ThrowsAny<OperationCanceledException>(() =>
            workers.ForEach(int.MaxValue - 10, _ => stop.Cancel())
        );
        Assert.ThrowsAny<OperationCanceledException>(() => workers.InOrder(100, i => i).ToList());
    }

    private static int FailAt(int wrong, int i) => i == wrong ? throw new ArithmeticException() : i;
}
