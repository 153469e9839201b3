using Aniso.Formats.Messages;
using Aniso.Formats.Output;
using Aniso.Native.Arrays;

namespace Aniso.Native.Operations;

/// <summary>Reads a file into a caller's array, and writes one from it.</summary>
internal static class Files
{
    public static JsonObject Read(Request request)
    {
        Keywords given = request.Options;
        string path = GetPath(given);
        var options = new ReadOptions
        {
            Axes = given.Text("axes"),
            Series = given.IsText("series") ? given.Text("series") : given.Long("series") is long number ? $"{number}" : null,
            RawShape = given.Integers("raw_shape"),
            RawType = given.Choice<SampleType>("raw_type"),
            RawOffset = given.Long("raw_offset"),
            RawBigEndian = given.Flag("raw_big_endian"),
            ScratchFolder = FilterOptions.GetScratchFolder(given),
            Threads = given.Integer("threads") ?? Resources.Default.Threads,
        };
        given.CheckAllKnown();
        using ImageReader reader = ImageFile.Open(path, options, request.Caller.CancellationToken);

        ImageInfo info = reader.Info;
        SampleType type = info.Scale is null ? info.SampleType
            : info.SampleType.Size() <= 2 || info.SampleType == SampleType.Float32 ? SampleType.Float32
            : SampleType.Float64;
        CallerArray array = request.Allocate("out", info, type, Header.Of(info) with { Source = SourceFile.Of(reader, options) });
        Fill(array, reader, request.Caller);
        Warn(request, path, reader.WarningDetails);
        return [];
    }

    public static JsonObject Write(Request request)
    {
        Keywords given = request.Options;
        string path = GetPath(given);
        var options = new WriteOptions
        {
            Format = given.Text("format"),
            SampleType = given.Choice<SampleType>("type"),
            Dataset = given.Text("dataset"),
            Compression = given.Choice<FileCompression>("compression"),
            Force = given.Flag("force"),
            Threads = given.Integer("threads") ?? Resources.Default.Threads,
            Derivation = "Aniso",
        };
        given.CheckAllKnown();
        CancellationToken cancellationToken = request.Caller.CancellationToken;
        SourceFile? source = request.Header.Source;
        using ImageReader? original = source?.Open(cancellationToken);
        if (source is not null && original is null)
            Warn(request, source.Path, [new($"It has changed or gone since it was read, so its own {source.Format} fields are lost.")]);

        // As in the library, an image may be written back under its own name, but not over a part of the files that it came from.
        using var transaction = new OutputTransaction { Force = options.Force };
        if (original is not null && !RealPath.Comparer.Equals(RealPath.Of(original.Path), RealPath.Of(path)))
            transaction.Protect(original.Path);
        ImageWriter writer = transaction.AddImage(path, request.Image.Info with { Metadata = original?.Info.Metadata }, options);
        using ImageReader? stored = request.Image.Info is { Scale: null } info
            ? new(new ArrayReader(request.Need("image"), info), path, "", new WarningList())
            : null;
        writer.CopyFrom(stored ?? request.Image, request.Caller, cancellationToken);

        // Some systems cannot replace a file that is open.
        original?.Dispose();
        transaction.Commit(cancellationToken);
        Warn(request, path, writer.WarningDetails);
        return [];
    }

    private static string GetPath(Keywords given) =>
        given.Text("path") is { Length: > 0 } path ? path : throw new OptionException("path", "is empty; it needs a name");

    private static void Warn(Request request, string path, IEnumerable<UserMessage> warnings)
    {
        foreach (UserMessage warning in warnings)
            request.Caller.Warn(new UserMessage($"{path}: {Wording.Word(warning)}"));
    }

    /// <summary>Copies the stored bits where the array has their type, so that 64-bit integers lose none.</summary>
    private static void Fill(CallerArray array, ImageReader reader, Conversation caller)
    {
        ImageInfo info = reader.Info;
        var sink = new ArraySink(array, info);
        double[] values = new double[info.RowsPerBatch * info.Width * info.Channels];
        long done = 0;
        foreach (Rows rows in info.GetBatches())
        {
            caller.CancellationToken.ThrowIfCancellationRequested();
            Span<double> batch = values.AsSpan(0, rows.Count * info.Width * info.Channels);
            if (info.Scale is null && array.Info.SampleType == info.SampleType)
            {
                reader.ReadStored(rows).CopyTo(array.BeginWriting(rows));
                array.FinishWriting(rows);
            }
            else
            {
                reader.Read(rows, batch);
                sink.Write(rows, batch);
            }

            caller.Report((double)(done += batch.Length) / info.SampleCount);
        }
    }
}
