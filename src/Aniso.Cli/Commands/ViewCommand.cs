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
            Own, DenoiseCommand.Own, Shared.Denoising, Shared.Checking, Shared.Reading,
            new(Shared.Writing.Members.Where(setting => setting.IsOption)), Shared.Masking, new(Shared.Slices), Shared.Reporting,
            Shared.Threading, Shared.Streaming, Shared.Speaking)
    {
    }

    public override string[] Examples => ["aniso view scan.nii.gz", "aniso view scan.nii.gz --rician --nodata 0"];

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
        DenoiseOptions start = DenoiseCommand.ReadOptions(call) with { NoData = call.Get(Shared.NoData), Slices = call.Has(Shared.Slices) };
        start.Validate();
        using var image = new ViewedImage(call);
        start = start with { Mask = image.Mask, Resources = image.Resources };
        image.Check(call, start);

        using var job = new FullRun(call, image);
        using var routes = new Routes(call, image, start, job);
        using var server = new Server(port, routes);
        call.Terminal.Output.WriteLine(server.Address);
        call.Terminal.Output.Flush();
        if (call.Terminal.IsInteractive)
            call.Note("The viewer is at this address until you press Ctrl-C.");
        foreach (Setting option in Offer.SideFiles.Where(call.Has))
            call.Note($"{option} goes into the command that the page offers. The viewer does not write that file.");
        if (!call.Has(NoOpen))
            OpenBrowser(call, server.Address);
        call.CancellationToken.WaitHandle.WaitOne();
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
