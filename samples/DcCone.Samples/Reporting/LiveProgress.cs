using Spectre.Console;
using static System.FormattableString;

namespace DcCone.Samples;

/// <summary>Progress for a terminal: a table of the latest starts, redrawn in place.</summary>
internal sealed class LiveProgress : IProgress<IterationRecord>
{
    private const int ShownStarts = 6;
    private const int PauseInMilliseconds = 100;

    private readonly List<IterationRecord> latest = [];
    private readonly Lock gate = new();

    /// <summary>Runs the work on another thread, and redraws on this one until it ends.</summary>
    public static Outcome Show(string title, TextWriter output, Func<IProgress<IterationRecord>, Outcome> work)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(output) });
        if (!console.Profile.Capabilities.Ansi)
        {
            return work(new PlainProgress(output));
        }

        var progress = new LiveProgress();
        var began = TimeProvider.System.GetTimestamp();
        var task = Task.Factory.StartNew(() => work(progress), TaskCreationOptions.LongRunning);
        console.Live(Text.Empty).AutoClear(true).Start(display =>
        {
            while (Task.WaitAny([task], PauseInMilliseconds) < 0)
            {
                var seconds = TimeProvider.System.GetElapsedTime(began).TotalSeconds;
                display.UpdateTarget(progress.Draw(Invariant($"{title}, {seconds:0.0} s. Ctrl+C stops and reports the best point.")));
            }
        });
        return task.GetAwaiter().GetResult();
    }

    public void Report(IterationRecord value)
    {
        lock (gate)
        {
            latest.RemoveAll(record => record.StartIndex == value.StartIndex);
            latest.Add(value);
            if (latest.Count > ShownStarts)
            {
                latest.RemoveAt(0);
            }
        }
    }

    private Rows Draw(string heading)
    {
        var table = new Table().Border(TableBorder.Simple);
        foreach (var name in new[] { "start", "iteration", "objective", "violation", "penalty", "step" })
        {
            table.AddColumn(new TableColumn($"[bold]{name}[/]").RightAligned());
        }

        lock (gate)
        {
            foreach (var record in latest.OrderBy(record => record.StartIndex))
            {
                table.AddRow(
                    Invariant($"{record.StartIndex}"),
                    Invariant($"{record.Iteration}"),
                    Invariant($"[green]{record.Objective,16:G10}[/]"),
                    Invariant($"{record.Violation:0.0e+00}"),
                    Invariant($"{record.Penalty:0.0e+00}"),
                    Invariant($"{record.StepLength:0.0e+00}"));
            }
        }

        return latest.Count == 0 ? new Rows(new Text(heading)) : new Rows(new Text(heading), table);
    }
}
