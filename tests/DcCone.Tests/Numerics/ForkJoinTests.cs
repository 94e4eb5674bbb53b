using DcCone.Numerics;

namespace DcCone.Tests.Numerics;

public class ForkJoinTests
{
    [Fact]
    public void Every_index_runs_once_and_a_worker_number_is_never_shared()
    {
        var random = new Random(1);
        for (var round = 0; round < 2000; round++)
        {
            var (visits, busy, clashes) = (new int[random.Next(2, 40)], new int[random.Next(2, 5)], 0);
            ForkJoin.For(visits.Length, busy.Length, (index, worker) =>
            {
                Interlocked.Add(ref clashes, Interlocked.Exchange(ref busy[worker], 1));
                ForkJoin.For(3, 2, (_, inner) => visits[index] += 1 + inner);
                Volatile.Write(ref busy[worker], 0);
            });
            clashes.Should().Be(0);
            visits.Distinct().Should().Equal(3);
        }
    }

    [Fact]
    public void A_second_thread_joins_and_its_exception_reaches_the_caller()
    {
        using var joined = new ManualResetEventSlim();
        var caller = Environment.CurrentManagedThreadId;
        var run = () => ForkJoin.For(2, 2, (_, _) =>
        {
            if (Environment.CurrentManagedThreadId == caller)
            {
                joined.Wait(TimeSpan.FromMinutes(1));
                return;
            }

            joined.Set();
            throw new InvalidOperationException("from the worker");
        });
        run.Should().Throw<InvalidOperationException>().WithMessage("from the worker");

        var total = 0;
        ForkJoin.For(10, 2, (index, _) => Interlocked.Add(ref total, index));
        total.Should().Be(45);
    }
}
