using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Viewer;

/// <summary>The image and its mask: in memory where they fit with room to spare, and else left in their files.</summary>
internal sealed class ViewedImage : IDisposable
{
    // Reading more than this would keep the user waiting for the first picture.
    private const long MostHeldBytes = 1L << 30;

    // What a filter takes for each sample, with the copies that a preview makes; and what the web server takes.
    private const long BytesPerFiltered = 80, ServerBytes = 24 << 20;

    // The samples that are denoised in a few seconds, and in about half a minute.
    private const long QuickSamples = 5_000_000, PatientSamples = 40_000_000;

    private readonly Lock reading = new();
    private readonly Inputs inputs;
    private readonly long room;

    public ViewedImage(Call call)
    {
        var limits = new Limits(call);
        inputs = new Inputs(call);
        try
        {
            (Format, Resources) = (inputs.Reader.Format, limits.Measure());
            Result = new ResultFile(call, inputs.ForOutput, Format);
            limits.Require(2 * ServerBytes + 2 * inputs.Image.BufferBytes);
            room = (Resources.MemoryLimit ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes) - ServerBytes;
            double bytes = sizeof(float) * ((double)inputs.Image.Info.SampleCount + (inputs.Mask?.Info.SampleCount ?? 0));
            IsHeld = bytes <= Math.Min(MostHeldBytes, room / 4);
            ImageSource Take(ImageSource file) => IsHeld ? Image.From(file, call.CancellationToken) : new Locked(file, reading);
            (Source, Mask) = (Take(inputs.Image), inputs.Mask is null ? null : Take(inputs.Mask));

            // A preview and the run on the whole image may go on at once.
            room = (room - (IsHeld ? (long)bytes : 0)) / 2;
            Resources = Resources with { MemoryLimit = Resources.MemoryLimit is null ? null : room };
            Preview = new DiffusionPreview(Source);
        }
        finally
        {
            if (IsHeld || Preview is null)
                inputs.Dispose();
        }
    }

    /// <summary>May be read from several threads at once, as may the mask.</summary>
    public ImageSource Source { get; }

    public ImageSource? Mask { get; }

    /// <summary>Whether the mask is taken pixel by pixel against its own geometry. <see cref="Check"/> finds that out.</summary>
    public bool MaskLiesElsewhere { get; private set; }

    public ImageInfo Info => Source.Info;

    public string Format { get; }

    public ResultFile Result { get; }

    public bool IsHeld { get; }

    public Resources Resources { get; }

    public DiffusionPreview Preview { get; }

    /// <summary>The most samples, halo included, that the page should ask to have filtered while the user waits.</summary>
    public long MostPreviewed => Math.Min(QuickSamples, room / BytesPerFiltered);

    /// <summary>The most samples that are filtered whole in the background, to show the exact result.</summary>
    public long MostExact => IsHeld ? Math.Min(PatientSamples, room / BytesPerFiltered) : 0;

    /// <summary>Refuses options that cannot go with this image, so that the mistake shows at the terminal.</summary>
    public void Check(Call call, DenoiseOptions options)
    {
        if (options.AlongTime && Info.TimePoints == 1)
            throw new UsageException($"{Shared.AlongTime} does not apply to an image with one time point.");
        List<UserMessage> warnings = [];
        if (Mask is not null)
            Preview.FindData(new Region(0, 0, 0, 1, 1, 1), options with { Warning = warnings.Add }, 0, call.CancellationToken);
        call.Warn(call.Path(Shared.In), warnings);
        MaskLiesElsewhere = warnings.Count > 0;
    }

    public void Dispose()
    {
        lock (reading)
            inputs.Dispose();
    }

    private sealed class Locked(ImageSource file, Lock reading) : ImageSource
    {
        public override ImageInfo Info => file.Info;

        public override long BufferBytes => file.BufferBytes;

        public override void Read(Rows rows, Span<float> values)
        {
            lock (reading)
                file.Read(rows, values);
        }
    }
}
