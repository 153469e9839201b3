using Aniso.Cli.Parsing;
using Aniso.Formats;

namespace Aniso.Cli.Running;

/// <summary>The files that a command reads.</summary>
internal sealed class Inputs : IDisposable
{
    private readonly Call call;
    private readonly List<ImageReader> readers = [];

    public Inputs(Call call)
    {
        this.call = call;
        double[]? spacing = call.Get(Shared.Spacing);
        Reader = Open(Shared.In, new ReadOptions
        {
            Axes = call.Get(Shared.Axes),
            Series = call.Get(Shared.Series),
            RawShape = call.Get(Shared.RawShape),
            RawType = call.Get(Shared.RawType),
            RawOffset = call.Get(Shared.RawOffset),
            RawBigEndian = call.Has(Shared.RawBigEndian),
        });
        try
        {
            Image = spacing is null ? Reader : new Respaced(Reader, Reader.Info.Geometry with { Spacing = ToSpacing(spacing) });
            Mask = call.Has(Shared.Mask) ? OpenCompanion(Shared.Mask) : null;
            if (Mask is not null && spacing is not null)
                Mask = new Respaced(Mask, MaskSpacing.Follow(Mask.Info, Reader.Info.Geometry, ToSpacing(spacing)));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>IN as its file describes it.</summary>
    public ImageReader Reader { get; }

    /// <summary>IN with the spacing that the user gave.</summary>
    public ImageSource Image { get; }

    public ImageSource? Mask { get; }

    /// <summary>
    /// The description of a filter's output. It keeps the file's own spacing, and takes --spacing only if the file has none. Where
    /// the file lacks only the distance between slices, that is taken in proportion to the pixel size.
    /// </summary>
    public ImageInfo ForOutput => (Reader.Info.Geometry, call.Get(Shared.Spacing)) switch
    {
        ({ Spacing: null }, _) => Image.Info,
        ({ LacksSliceSpacing: true, Spacing: { } own } geometry, [double x, _, double z]) =>
            Reader.Info with { Geometry = geometry with { Spacing = own with { Z = z * (own.X / x) } } },
        _ => Reader.Info,
    };

    public List<string> Paths { get; } = [];

    /// <summary>Opens a mask or a tensor field. An array that does not name its axes is taken to have those of IN.</summary>
    public ImageReader OpenCompanion(Setting<string> file, bool hasChannels = false)
    {
        string axes = Reader.Info.Axes.TrimEnd('c') + (hasChannels ? "c" : "");
        try
        {
            return Open(file, new ReadOptions { FallbackAxes = axes });
        }
        catch (ImageFormatException error) when (error.Detail.Options is [nameof(ReadOptions.Series) or nameof(ReadOptions.RawShape), ..])
        {
            // The remedy that the error names would be taken for IN.
            throw new UsageException(
                $"{file} needs a file that opens without options; aniso convert makes one. {Names.Word(error.Detail)}");
        }
    }

    public void Dispose()
    {
        foreach (ImageReader reader in readers)
            reader.Dispose();
    }

    private ImageReader Open(Setting<string> file, ReadOptions options)
    {
        string path = call.Path(file);
        options = options with { ScratchFolder = Limits.GetScratchFolder(call), Threads = Limits.GetThreads(call) ?? options.Threads };
        ImageReader reader = ImageFile.Open(path, options, call.CancellationToken);
        readers.Add(reader);
        Paths.Add(path);
        call.Warn(path, reader.WarningDetails.Where(warning => !IsAnswered(warning)));
        return reader;
    }

    /// <summary>Whether the one remedy that a warning names has been given already.</summary>
    private bool IsAnswered(UserMessage warning) => warning.Options switch
    {
        [nameof(Geometry.Spacing)] => call.Has(Shared.Spacing),
        [nameof(RunOptions.Slices)] => call.Has(Shared.Slices),
        _ => false,
    };

    private Xyz ToSpacing(double[] h) => h.Length == 3 || Reader.Info.Depth == 1 || call.Has(Shared.Slices)
        ? new Xyz(h[0], h[1], h.Length == 3 ? h[2] : Reader.Info.Geometry.Spacing?.Z ?? 1)
        : throw new UsageException($"{Shared.Spacing} needs three numbers for a volume, X,Y,Z.");

    private sealed class Respaced(ImageSource source, Geometry geometry) : ImageSource
    {
        public override ImageInfo Info { get; } = source.Info with { Geometry = geometry };

        public override long BufferBytes => source.BufferBytes;

        public override void Read(Rows rows, Span<float> values) => source.Read(rows, values);

        public override void Read(Rows rows, Span<double> values) => source.Read(rows, values);
    }
}
