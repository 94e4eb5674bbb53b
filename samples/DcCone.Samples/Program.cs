using System.Runtime.InteropServices;
using DcCone.Samples;

// The first Ctrl+C ends the solve, which then reports its best point. A second one ends the process.
using var interrupt = new CancellationTokenSource();
using var registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
{
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
});

return new SamplesProgram(Console.Out, Console.Error, isTerminal: !Console.IsOutputRedirected).Run(args, interrupt.Token);
