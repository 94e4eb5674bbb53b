using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>
/// Runs an action on every block. Small blocks are dealt into lanes that run side by side; a large block is a lane of its own and
/// gets all the threads. The lanes depend on the structure alone, so results do not depend on the number of threads.
/// </summary>
internal sealed class BlockLoop
{
    /// <summary>The least work that is worth waking a thread for.</summary>
    private const double LaneWork = 5e4;

    /// <summary>From this work on, a block's own kernels use threads well.</summary>
    private const double LargeWork = 1e6;

    private const int MostLanes = 16;

    private readonly ConeBlock[][] lanes;
    private readonly int sharedLanes;
    private readonly Action<int, int> runShared;
    private Action<ConeBlock, int, int>? action;
    private RunContext? context;

    public BlockLoop(ConeBlock[] blocks)
    {
        var total = 0.0;
        foreach (var block in blocks)
        {
            total += IsLarge(block) ? 0 : block.Work;
        }

        var (count, done) = ((int)Math.Clamp(total / LaneWork, 1, MostLanes), 0.0);
        var (dealt, lane, large) = (new List<ConeBlock[]>(), new List<ConeBlock>(), new List<ConeBlock[]>());
        foreach (var block in blocks)
        {
            if (IsLarge(block))
            {
                large.Add([block]);
                continue;
            }

            if (lane.Count > 0 && done >= total * (dealt.Count + 1) / count)
            {
                dealt.Add([.. lane]);
                lane.Clear();
            }

            lane.Add(block);
            done += block.Work;
        }

        lanes = [.. dealt, [.. lane], .. large];
        (sharedLanes, runShared) = (dealt.Count + 1, (index, _) => RunLane(index, 1));

        static bool IsLarge(ConeBlock block) => block is SemidefiniteBlock && block.Work >= LargeWork;
    }

    public int Lanes => lanes.Length;

    /// <summary>Calls the action with each block, its lane and the threads that it may use.</summary>
    public void Run(Action<ConeBlock, int, int> body, RunContext run)
    {
        (action, context) = (body, run);
        ForkJoin.For(sharedLanes, run.Threads, runShared);
        for (var lane = sharedLanes; lane < lanes.Length; lane++)
        {
            RunLane(lane, run.Threads);
        }
    }

    private void RunLane(int lane, int threads)
    {
        context!.Token.ThrowIfCancellationRequested();
        foreach (var block in lanes[lane])
        {
            action!(block, lane, threads);
        }
    }
}
