using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Aniso.Cli.Running;

namespace Aniso.Cli;

/// <summary>Where the dotnet tool and the native command both start.</summary>
internal static class Program
{
    public static int Main(string[] args)
    {
        if (RuntimeFeature.IsDynamicCodeCompiled)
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
    }
}
