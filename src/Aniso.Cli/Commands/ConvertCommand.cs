using System.Diagnostics;
using Aniso.Cli.Batches;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;
using Aniso.Formats;

namespace Aniso.Cli.Commands;

internal sealed class ConvertCommand : BatchCommand
{
    public ConvertCommand()
        : base("convert", "Changes an image's format, sample type or spacing, and keeps its values and geometry.",
            Shared.Batching, Shared.Reading, Shared.Writing, Shared.Reporting, Shared.Threading, Shared.Streaming, Shared.Speaking)
    {
    }

    public override string[] Examples =>
    [
        "aniso convert scan.nii.gz scan.nrrd --type float32",
        "aniso convert 'photos/*.png' --into tiffs --format tif",
    ];

    public override ImageInfo DescribeResult(Inputs inputs) => inputs.Image.Info;

    public override void ExecuteOne(Call call)
    {
        var clock = Stopwatch.StartNew();
        var limits = new Limits(call);
        using var inputs = new Inputs(call);
        WarnOfUnit(call, inputs.Reader.Info.Geometry);
        using var outputs = new Outputs(call, inputs);
        ImageWriter writer = outputs.Create(call.Path(Shared.Out), DescribeResult(inputs), limits.Threads);
        ReportFile.Add(call, outputs, json => json.WriteNumber("seconds", clock.Elapsed.TotalSeconds));
        limits.Require(inputs.Reader.BufferBytes + writer.BufferBytes);
        call.WithProgress(progress => writer.CopyFrom(inputs.Reader, progress, call.CancellationToken));
        outputs.Commit();
    }

    /// <summary>A pixel size that is far from the file's own was most likely meant in another unit.</summary>
    private static void WarnOfUnit(Call call, Geometry own)
    {
        if (own is { Unit: { } unit, Spacing.X: var pixel } && call.Get(Shared.Spacing) is [double x, ..] && x / pixel is > 500 or < 0.002)
        {
            string sizes = $"{Values.Format(pixel)} to {Values.Format(x)} {unit}";
            call.Warn(call.Path(Shared.In), [new($"{Shared.Spacing} is in the file's unit, so the pixel size goes from {sizes}.")]);
        }
    }
}
