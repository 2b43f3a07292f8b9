using System.Runtime.InteropServices;
using Gaia.Xm.Cli;

// The first signal asks the command to stop cleanly; a second one ends the process at once.
using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

// SIGXFSZ, at a limit on the size of files, would end the process in silence; ignored, it leaves a write that fails with a
// message.
using var fileLimit =
    OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create((PosixSignal)25, signal => signal.Cancel = true);
return App.Run(args, new Terminal(Console.Out, Console.Error, !Console.IsErrorRedirected), stop.Token);

void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}
