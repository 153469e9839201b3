using System.Runtime.InteropServices;
using Aniso.Cli;
using Aniso.Cli.Running;

WarmUp.Start(args);

// The first signal ends the run in good order, which removes unfinished files. A second one ends it at once.
using var interruption = new CancellationTokenSource();
using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using PosixSignalRegistration terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
using PosixSignalRegistration hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Interrupt);
return App.Run(args, new Terminal(), interruption.Token);

void Interrupt(PosixSignalContext context)
{
    context.Cancel = context.Signal != PosixSignal.SIGINT || !interruption.IsCancellationRequested;
    interruption.Cancel();
}
