using static System.FormattableString;

namespace DcCone.Samples;

/// <summary>Progress for a pipe or a log: a line for the first iteration, and then a few lines a second at most.</summary>
internal sealed class PlainProgress(TextWriter output) : IProgress<IterationRecord>
{
    private const int PauseInMilliseconds = 250;

    private readonly Lock gate = new();
    private long nextLine = long.MinValue;

    public void Report(IterationRecord value)
    {
        lock (gate)
        {
            if (Environment.TickCount64 >= nextLine)
            {
                nextLine = Environment.TickCount64 + PauseInMilliseconds;
                output.WriteLine(Invariant($"{value.Elapsed.TotalSeconds,6:0.00} s  {value}"));
            }
        }
    }
}
