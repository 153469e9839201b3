using Aniso.Formats.Chunks;
using Aniso.Formats.Codecs;
using Aniso.Formats.Headers;
using Aniso.Formats.Messages;
using Aniso.Formats.Output;
using Aniso.Formats.Raw;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Hdf5;

/// <summary>One dataset of an HDF5 file, after the HDF5 File Format Specification. No package for it runs under Native AOT.</summary>
/// <param name="written">The path of the dataset in a new file.</param>
internal sealed class Hdf5Format(string written = "/data") : ImageFormat
{
    public const string FormatName = "HDF5";

    public override string Name => FormatName;

    public override string[] Extensions => [".h5", ".hdf5", ".he5", ".nxs"];

    public override bool Recognises(ReadOnlySpan<byte> head) => Hdf5File.HasSignature(head);

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        InputFile? input = new(path);
        try
        {
            var file = new Hdf5File(input);
            (string name, ObjectHeader dataset) = Datasets.Pick(path, file, options.Series);
            var space = Dataspace.Read(dataset.Get(Message.Dataspace));
            var type = Datatype.Read(dataset.Get(Message.Datatype));
            if (type.Sample is not { } sample || space.Shape.Length == 0 || space.Count == 0)
            {
                string content = type.Sample is null ? type.Name : space.Count == 0 ? "nothing" : "a single number";
                throw new InvalidDataException($"{HeaderText.Quote(name)} holds {content}, and not an array of integers or real numbers.");
            }

            var attributes = new Attributes(dataset);
            string axes = ImageAttributes.ChooseAxes(path, attributes, space.Shape, options, warn);
            var order = new RawLayout(path, axes, space.Shape, sample) { BigEndian = type.BigEndian };
            ImageInfo info = ImageAttributes.Read(attributes, axes, order.Info, warn);
            Datasets.WarnOfConventions(name, attributes, warn);

            var layout = Layout.Read(dataset);
            if (layout is { ChunkShape: null, Samples: null })
            {
                if (layout.Address == Fields.Undefined)
                    throw new InvalidDataException($"{HeaderText.Quote(name)} was created, but no samples were written to it.");
                Hdf5File.Require((layout.StoredBytes ?? order.Bytes) == order.Bytes, "a dataset's samples do not fit its shape");
                var location = new DataLocation(path, file.Locate(layout.Address, order.Bytes), DataEncoding.Raw) { MayContinue = true };
                return new RawReader(info, order, [location], options, warn, usedAxes: true, usedSeries: true);
            }

            if (!ChunkGrid.RowFits(info.Width, info.Channels))
                throw new InvalidDataException($"The rows of {space} are too long. It is damaged, or its axes need {Mention.Axes()}.");
            var grid = new ChunkGrid(new DatasetChunks(path, dataset, layout, space, type, warn), axes, options);
            var reader = new ChunkReader(info, grid, input);
            input = null;
            return reader;
        }
        catch (InvalidDataException error)
        {
            throw new ImageFormatException(path, error.Message, error);
        }
        finally
        {
            input?.Dispose();
        }
    }

    public override ImageFormat WithDataset(string name) =>
        Groups.Split(name).ToArray() is [_, ..] parts && name.Length <= 1000 && parts.Length <= 32 && !name.Contains('\0')
            ? new Hdf5Format("/" + string.Join('/', parts))
            : throw new OptionException(nameof(WriteOptions.Dataset), "must be a name or a path such as /scan/denoised");

    public override string? DescribeOtherContents(string path)
    {
        // A file that may not be read, or is no HDF5 at all, is an ordinary older file.
        try
        {
            using var input = new InputFile(path);
            return Hdf5File.FindSuperblock(input) is null ? null : Datasets.DescribeOthers(input, written);
        }
        catch (IOException)
        {
            return null;
        }
    }

    public override Kept GetKept(string path, ImageInfo info) => ImageAttributes.GetKept(info);

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn)
    {
    }

    public override bool StoresUncompressed(string path, ImageInfo info) => true;

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options)
    {
        byte[] header = Hdf5Header.Build(info, [.. Groups.Split(written)]);
        return new RawWriter(output, info, options, new RawPlan(_ => header));
    }

    private sealed class ChunkReader(ImageInfo info, ChunkGrid grid, InputFile input) : FormatReader
    {
        public override ImageInfo Info => info;

        public override bool UsedAxes => true;

        public override bool UsedSeries => true;

        public override long BufferBytes => grid.BufferBytes;

        public override void Read(Rows rows, Span<byte> samples) => grid.Read(rows, samples);

        public override void Dispose()
        {
            grid.Dispose();
            input.Dispose();
        }
    }
}
