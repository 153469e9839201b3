using Aniso.Cli.Parsing;
using Aniso.Cli.Running;
using Aniso.Formats;

namespace Aniso.Cli.Commands;

internal sealed class ConvertCommand : Subcommand
{
    public ConvertCommand()
        : base("convert", "Changes an image's format, sample type or spacing, and keeps its values and geometry.",
            Shared.Reading, Shared.Writing, Shared.Threading, Shared.Streaming, Shared.Speaking)
    {
    }

    public override void Execute(Call call)
    {
        var limits = new Limits(call);
        using var inputs = new Inputs(call);
        using var outputs = new Outputs(call, inputs);
        ImageWriter writer = outputs.Create(call.Path(Shared.Out), inputs.Image.Info, limits.Threads);
        limits.Require(inputs.Reader.BufferBytes + writer.BufferBytes);
        call.WithProgress(progress => writer.CopyFrom(inputs.Reader, progress, call.CancellationToken));
        outputs.Commit();
    }
}
