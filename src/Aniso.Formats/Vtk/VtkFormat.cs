using System.Text;
using Aniso.Formats.Headers;
using Aniso.Formats.Messages;
using Aniso.Formats.Output;
using Aniso.Formats.Raw;
using Aniso.Formats.Samples;
using Aniso.Formats.Space;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Vtk;

/// <summary>Legacy VTK files that hold an image, which VTK calls structured points.</summary>
internal sealed class VtkFormat : ImageFormat
{
    public override string Name => "VTK";

    public override string[] Extensions => [".vtk"];

    public override bool Recognises(ReadOnlySpan<byte> head) =>
        HeaderText.WithoutByteOrderMark(head) is { Length: >= 14 } text && Ascii.EqualsIgnoreCase(text[..14], "# vtk DataFile"u8);

    public override FormatReader Open(string path, ReadOptions options, Action<string> warn)
    {
        using var file = new InputFile(path);
        var header = new VtkHeader(file, warn);
        VtkArray array = Choose(path, header.Arrays, options.Series, warn);
        long[] shape = [.. Enumerable.Reverse(header.Dimensions).Select(n => array.OnCells && n > 1 ? n - 1 : n), array.Components];
        var layout = new RawLayout(path, "zyxc", shape, array.Type) { BigEndian = true };

        // Six components are in VTK's order xx yy zz xy yz xz.
        bool tensor = array.Keyword is "TENSORS" or "TENSORS6" && options.Axes is null;
        if (tensor)
            layout = layout with { ChannelMap = array.Components == 9 ? [0, 1, 2, 4, 5, 8] : [0, 3, 5, 1, 4, 2] };
        if (tensor && array.Components == 9)
            warn($"Of each tensor, only the upper triangle is read. {Mention.Axes(layout.Info.Axes)} reads all nine values.");

        ImageInfo info = layout.Info;
        bool colour = array.Keyword == "COLOR_SCALARS";
        info = info with
        {
            ChannelKind = tensor ? ChannelKind.SymmetricTensor
                : array.Keyword is "VECTORS" or "NORMALS" ? ChannelKind.Vector
                : colour && info.Channels is 3 or 4 ? ChannelKind.Rgb
                : AxisOrder.GuessKind(info),
            HasAlpha = colour && info.Channels is 2 or 4,
            Geometry = ReadGeometry(header, array.OnCells, info, warn),
        };
        info = info with { Metadata = new VtkMetadata(info, header.Title, array.Name) };
        return new RawReader(info, layout, [array.Location], options, warn, usedSeries: true);
    }

    public override SampleType[] GetWritableTypes(ImageInfo info) => StoredSamples.AllButFloat16;

    public override void CheckWritable(string path, ImageInfo info, Action<string> warn)
    {
        if (info.TimePoints > 1)
            throw new ImageFormatException(path, $"VTK cannot store {info.TimePoints} time points. Use .nrrd, .nii or .mha.");
        if (info.ChannelKind == ChannelKind.SymmetricTensor && !IsTensor(info))
            warn("VTK does not keep the mark that the channels are a tensor. A .nrrd file does.");
    }

    public override Kept GetKept(string path, ImageInfo info) => Kept.Spacing | Kept.Origin | Kept.Alpha.If(IsColour(info));

    public override bool StoresUncompressed(string path, ImageInfo info) => true;

    public override FormatWriter Create(PendingOutput output, ImageInfo info, WriteOptions options)
    {
        var kept = info.Metadata as VtkMetadata;
        string name = kept is not null && kept.HasMeaningOf(info) ? kept.ArrayName : "image", type = VtkHeader.TypeName(info.SampleType);
        long points = info.SampleCount / info.Channels;
        string array = IsColour(info) ? $"COLOR_SCALARS {name} {info.Channels}"
            : IsTensor(info) ? $"TENSORS {name} {type}"
            : info is { ChannelKind: ChannelKind.Vector, Channels: 3 } ? $"VECTORS {name} {type}"
            : info.Channels <= 4 ? $"SCALARS {name} {type} {info.Channels}\nLOOKUP_TABLE default"
            : $"FIELD FieldData 1\n{name} {info.Channels} {points} {type}";

        // VTK reads 256 bytes of the title at the most.
        string title = HeaderText.OneLine(kept?.Title ?? "Written by Aniso");
        Encoding.UTF8.GetEncoder().Convert(title, new byte[255], flush: true, out int fitting, out _, out _);
        byte[] header = Encoding.UTF8.GetBytes(
            $"# vtk DataFile Version 3.0\n{title[..fitting]}\nBINARY\nDATASET STRUCTURED_POINTS\n" +
            $"DIMENSIONS {info.Width} {info.Height} {info.Depth}\nSPACING {HeaderText.Format(info.Geometry.SpacingOrOne().ToArray())}\n" +
            $"ORIGIN {HeaderText.Format((info.Geometry.Origin ?? default).ToArray())}\nPOINT_DATA {points}\n{array}\n");
        return new RawWriter(output, info, options, new RawPlan(_ => header)
        {
            BigEndian = true,
            ChannelMap = IsTensor(info) ? [0, 1, 2, 1, 3, 4, 2, 4, 5] : null,
            Trailer = [(byte)'\n'],
        });
    }

    public override long GetWriterBytes(string path, ImageInfo info, WriteOptions options) =>
        RawWriter.GetBufferBytes(info, options, compressed: false);

    private static bool IsColour(ImageInfo info) => info is { SampleType: SampleType.UInt8 }
        and ({ ChannelKind: ChannelKind.Rgb, Channels: 3, HasAlpha: false } or { ChannelKind: ChannelKind.Rgb, Channels: 4, HasAlpha: true }
            or { Channels: 2, HasAlpha: true });

    private static bool IsTensor(ImageInfo info) => info is { ChannelKind: ChannelKind.SymmetricTensor, Channels: 6, HasAlpha: false };

    private static VtkArray Choose(string path, List<VtkArray> arrays, string? series, Action<string> warn)
    {
        string list = string.Join(", ", arrays.Take(20).Select((array, i) => $"{i + 1} {HeaderText.Quote(array.Name)}"));
        if (series is not null)
        {
            return arrays.Find(array => array.Name == series)
                ?? (HeaderText.TryParse(series, out long number) && number >= 1 && number <= arrays.Count
                    ? arrays[(int)number - 1]
                    : throw new OptionException(nameof(ReadOptions.Series), $"must be the number or name of an array in {path}: {list}"));
        }

        VtkArray chosen = arrays.MinBy(array => (array.OnCells, array.Keyword is not ("SCALARS" or "COLOR_SCALARS")))!;
        if (arrays.Count > 1)
            warn($"Of the file's arrays ({list}), only {HeaderText.Quote(chosen.Name)} is read. {Mention.Series()} picks another.");
        return chosen;
    }

    private static Geometry ReadGeometry(VtkHeader header, bool onCells, ImageInfo size, Action<string> warn)
    {
        Geometry geometry = Placement.Build(size, header.Spacing ?? default, header.Directions, header.Origin, warn);

        // A cell's centre lies half a step from its first corner.
        double[] first = header.FirstIndex.ToArray();
        Xyz[] steps = geometry.GetSteps();
        for (int i = 0; i < 3; i++)
        {
            double index = first[i] + (onCells && header.Dimensions[i] > 1 ? 0.5 : 0);
            if (index != 0)
                geometry = geometry with { Origin = (geometry.Origin ?? default).Plus(steps[i].Times(index)) };
        }

        return geometry;
    }

    private sealed class VtkMetadata(ImageInfo original, string title, string arrayName) : KeptHeader(original)
    {
        public override string Format => "VTK";

        public string Title => title;

        public string ArrayName => arrayName;
    }
}
