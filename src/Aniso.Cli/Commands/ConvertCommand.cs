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
        using var outputs = new Outputs(call, inputs);
        ImageWriter writer = outputs.Create(call.Path(Shared.Out), DescribeResult(inputs), limits.Threads);
        ReportFile.Add(call, outputs, json => json.WriteNumber("seconds", clock.Elapsed.TotalSeconds));
        limits.Require(inputs.Reader.BufferBytes + writer.BufferBytes);
        call.WithProgress(progress => writer.CopyFrom(inputs.Reader, progress, call.CancellationToken));
        outputs.Commit();
    }
}
