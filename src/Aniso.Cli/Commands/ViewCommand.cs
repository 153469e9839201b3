using System.ComponentModel;
using System.Diagnostics;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;
using Aniso.Cli.Viewer;

namespace Aniso.Cli.Commands;

internal sealed class ViewCommand : Subcommand
{
    private static readonly SettingGroup Own = new();

    public static readonly Setting<int?> Port = Own.Integer("--port", "N", "The port on this machine's loopback address.")
        .ByDefault("any that is free");

    private static readonly Setting NoOpen = Own.Flag("--no-open", "Only print the address; do not open the browser.");

    public ViewCommand()
        : base("view", "Shows the result in a browser while you move the sliders. Ctrl-C ends it.",
            Own, Shared.Reading, Shared.Threading, Shared.Speaking)
    {
    }

    public override string[] Examples => ["aniso view scan.nii.gz"];

    public override void Execute(Call call)
    {
        try
        {
            Serve(call);
        }
        catch (OperationCanceledException)
        {
            // Ctrl-C is how the viewer ends, even while it is still reading the file.
        }
    }

    private static void Serve(Call call)
    {
        int port = call.Get(Port) ?? 0;
        if (port is < 0 or > 65535)
            throw new UsageException($"{Port} must be between 0 and 65535, not {port}.");
        Resources resources = new Limits(call).Measure();
        Image image;
        using (var inputs = new Inputs(call))
            image = Load(call, inputs.Image);

        using var job = new FullRun(call, resources);
        using var routes = new Routes(call, image, resources, job);
        using var server = new Server(port, routes);
        call.Terminal.Output.WriteLine(server.Address);
        call.Terminal.Output.Flush();
        if (call.Terminal.IsInteractive)
            call.Note("The viewer is at this address until you press Ctrl-C.");
        if (!call.Has(NoOpen))
            OpenBrowser(call, server.Address);
        call.CancellationToken.WaitHandle.WaitOne();
    }

    private static Image Load(Call call, ImageSource source)
    {
        try
        {
            return Image.From(source, call.CancellationToken);
        }
        catch (AnisoException error) when (error.GetType() == typeof(AnisoException))
        {
            throw new AnisoException(
                $"{call.Path(Shared.In)}: The viewer holds the image in memory, and this one does not fit. View a part of it.", error);
        }
    }

    private static void OpenBrowser(Call call, string address)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            call.Note("No browser could be started. Open the address yourself.");
        }
    }
}
