using System.Runtime.InteropServices;
using ShockPlatform.Cli;
using ShockPlatform.Hosting;

HugePages.Advise();

// The first signal asks the run to stop and record that it did. A second one ends the process at
// once.
using var cancellation = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return ShockCommand.Run(
    args,
    new Terminal(
        Console.Out,
        Console.Error,
        ShowsProgress: !Console.IsErrorRedirected,
        cancellation.Token
    )
);

void Stop(PosixSignalContext signal)
{
    signal.Cancel = !cancellation.IsCancellationRequested;
    cancellation.Cancel();
}

// ASP.NET Core would otherwise make this class public.
internal static partial class Program;
