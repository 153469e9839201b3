using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using Aniso.Formats.Samples;
using Aniso.Formats.Streams;
using Aniso.Formats.Tests.Dicom;
using BitMiracle.LibTiff.Classic;
using CsCheck;

namespace Aniso.Formats.Tests.Streams;

/// <summary>Filters read each volume several times. The bytes decoded for that stay in proportion to the image.</summary>
public sealed class RereadingTests : IDisposable
{
    private const int Passes = 4;

    private readonly TempFolder folder = new();

    public static TheoryData<string> Kinds =>
    [
        "a.nii.gz", "planes.nii.gz", "a.mrc.gz", "gzip.nrrd", "ascii.nrrd", "hex.nrrd", "planes.nrrd", "a.mha", "a.zarr", "a.dcm",
        "time-first.dcm", "cine", "slices", "a.tif",
    ];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void GoingBackCostsAFewPasses(string kind)
    {
        Image image = Series(new ImageInfo(8, 6, 5, kind.StartsWith("planes") ? 2 : 1, 60));
        string path = Save(kind, image);
        foreach (bool bySlice in new[] { false, true })
        {
            using ImageReader reader = ImageFile.Open(path, new ReadOptions { ScratchFolder = folder["absent"] });

            // Files and strips that each hold one slice are decoded anew in each pass.
            Assert.InRange(CountPasses(reader, image, bySlice), 1, kind is "slices" or "a.tif" ? Passes : 3);
        }
    }

    [Fact]
    public void VolumesTooLargeForMemoryGoThroughAWorkingFile()
    {
        Image image = Series(new ImageInfo(256, 256, 9, 1, 6), SampleType.Float64);
        using ImageReader reader = ImageFile.Open(Save("a.nii.gz", image), new ReadOptions { ScratchFolder = folder.Path });
        Assert.InRange(reader.BufferBytes, 1, 5 << 20);
        Assert.InRange(CountPasses(reader, image, bySlice: false), 1, 2);
    }

    [Fact]
    public void ZarrChunksThatSpanALongSeriesAreDecodedOnce()
    {
        Image image = Series(new ImageInfo(256, 256, 9, 1, 32));
        using ImageReader reader = ImageFile.Open(Save("a.zarr", image), new ReadOptions { ScratchFolder = folder.Path });
        Assert.Equal(1, CountPasses(reader, image, bySlice: false));
    }

    [Fact]
    public void AMaskedFilterInflatesASeriesAboutOnce()
    {
        Image image = Series(new ImageInfo(8, 6, 5, 1, 60));
        using ImageReader reader = ImageFile.Open(Save("a.nii.gz", image));
        using ImageWriter writer = ImageFile.Create(folder["out.nrrd"], reader.Info);
        var options = new PeronaMalikOptions { Mask = Phantom.Mask(image.Info), Resources = new Resources { Threads = 1 } };
        long before = DecodedTally.OnThisThread;
        PeronaMalik.Stream(reader, writer, options, null, TestContext.Current.CancellationToken);
        Assert.InRange((DecodedTally.OnThisThread - before) / (2.0 * image.Info.SampleCount), 1, 3);
    }

    [Fact]
    public void OnePassKeepsNothing()
    {
        using var recent = new RecentRows(1 << 12, 1 << 12, (_, _) => { }, new ReadOptions { ScratchFolder = folder["absent"] });
        byte[] row = new byte[1 << 12];
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 1 << 12; i += 2)
            recent.Read(i, row);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 12);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AnyOrderGivesTheRightRowsWithOrWithoutADisk(bool hasDisk)
    {
        const int Count = 90, Length = 1 << 18;
        Gen.Select(Gen.Int[0, Count - 1], Gen.Int[1, 20]).Array[40].Sample(reads =>
        {
            long position = 0, decoded = 0;
            void Decode(long row, Span<byte> rows)
            {
                decoded += row + rows.Length / Length - (row < position ? 0 : position);
                position = row + rows.Length / Length;
                for (int i = 0; i < rows.Length / Length; i++)
                    rows.Slice(i * Length, Length).Fill((byte)(row + i));
            }

            using var recent = new RecentRows(Count, Length, Decode, new ReadOptions { ScratchFolder = folder[hasDisk ? "" : "absent"] });
            byte[] buffer = new byte[20 * Length];
            foreach ((int row, int wanted) in reads)
            {
                int count = Math.Min(wanted, Count - row);
                recent.Read(row, buffer.AsSpan(0, count * Length));
                for (int i = 0; i < count; i++)
                    Assert.False(buffer.AsSpan(i * Length, Length).ContainsAnyExcept((byte)(row + i)));
            }

            Assert.True(!hasDisk || decoded <= 5 * Count, $"{decoded} rows were decoded.");
        }, seed: "0000000000001", iter: 5, threads: 1);
    }

    private static Image Series(ImageInfo info, SampleType type = SampleType.UInt16)
    {
        var image = new Image(info with { SampleType = type });
        Span<float> samples = image.Samples.Span;
        for (int i = 0; i < samples.Length; i++)
            samples[i] = i % 30011;
        return image;
    }

    /// <summary>Reads a sample and then the whole of each part, several times. Returns the bytes decoded over the image's.</summary>
    private static double CountPasses(ImageReader reader, Image image, bool bySlice)
    {
        ImageInfo info = image.Info;
        Assert.Equal(info.GetShape(), reader.Info.GetShape());
        int row = info.Width * info.Channels, step = bySlice ? 1 : info.Depth;
        float[] values = new float[info.Height * row];
        long before = DecodedTally.OnThisThread;
        for (int part = 0; part < info.TimePoints * info.Depth; part += step)
        {
            Check(part + step / 2, 2, 2);
            for (int i = 0; i < (Passes - 1) * step; i++)
                Check(part + i % step, 0, info.Height);
        }

        return (double)(DecodedTally.OnThisThread - before) / (info.SampleCount * info.SampleType.Size());

        void Check(int slice, int y, int count)
        {
            Span<float> read = values.AsSpan(0, count * row);
            reader.Read(new Rows(slice / info.Depth, slice % info.Depth, y, count), read);
            Assert.True(read.SequenceEqual(image.Samples.Span.Slice((slice * info.Height + y) * row, read.Length)), $"Slice {slice}");
        }
    }

    private static byte[] Pack(byte[] bytes, bool gzip)
    {
        using var packed = new MemoryStream();
        using (Stream stream = gzip ? new GZipStream(packed, CompressionLevel.Fastest) : new ZLibStream(packed, CompressionLevel.Fastest))
            stream.Write(bytes);
        return packed.ToArray();
    }

    private static byte[] Words(IEnumerable<float> values) =>
        MemoryMarshal.AsBytes(values.Select(value => (ushort)value).ToArray().AsSpan()).ToArray();

    /// <summary>A hyperstack with each page in one compressed strip.</summary>
    private static void SaveStrips(string path, ImageInfo info, IEnumerable<byte[]> pages)
    {
        using var tiff = BitMiracle.LibTiff.Classic.Tiff.Open(path, "w");
        string description = $"ImageJ=1.54\nimages={info.Depth * info.TimePoints}\nslices={info.Depth}\nframes={info.TimePoints}\n";
        foreach (byte[] page in pages)
        {
            tiff.SetField(TiffTag.IMAGEWIDTH, info.Width);
            tiff.SetField(TiffTag.IMAGELENGTH, info.Height);
            tiff.SetField(TiffTag.ROWSPERSTRIP, info.Height);
            tiff.SetField(TiffTag.BITSPERSAMPLE, 16);
            tiff.SetField(TiffTag.PHOTOMETRIC, Photometric.MINISBLACK);
            tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
            tiff.SetField(TiffTag.COMPRESSION, Compression.LZW);
            tiff.SetField(TiffTag.IMAGEDESCRIPTION, description);
            tiff.WriteEncodedStrip(0, page, page.Length);
            tiff.WriteDirectory();
        }
    }

    private string Save(string kind, Image image)
    {
        (int w, int h, int d, int c, int t) = image.Info;
        string path = folder[kind];
        float[] all = image.Samples.ToArray();
        float[] Slice(int time, int z) => all.AsSpan((time * d + z) * w * h, w * h).ToArray();
        void Write(string header, byte[] data) => File.WriteAllBytes(path, [.. Encoding.ASCII.GetBytes(header), .. data]);
        string Nrrd(string encoding) => $"NRRD0004\ntype: ushort\nendian: little\nencoding: {encoding}\ndimension: 5\n" +
            $"sizes: {w} {h} {d} {c} {t}\nkinds: space space space vector time\n\n";
        void Dicom(string name, (int Time, int Z)[] frames)
        {
            TestFile file = TestFile.Image().Words(0x0028_0010, h).Words(0x0028_0011, w).Text(0x0028_0008, $"{frames.Length}")
                .Text(0x0020_0037, "1\\0\\0\\0\\1\\0").Bytes(0x7FE0_0010, Words(frames.SelectMany(f => Slice(f.Time, f.Z))))
                .Sequence(0x5200_9230, [.. frames.Select(f =>
                    new TestFile().Text(0x0020_0032, $"0\\0\\{f.Z}").Text(0x0020_0100, $"{f.Time + 1}"))]);
            file.Syntax = TestFile.Deflated;
            file.Save(name);
        }

        (int Time, int Z)[] order = [.. Enumerable.Range(0, t * d).Select(i => (i / d, i % d))];
        switch (kind)
        {
            case "gzip.nrrd": Write(Nrrd("gzip"), Pack(Words(all), gzip: true)); break;
            case "ascii.nrrd": Write(Nrrd("ascii") + string.Join(' ', all), []); break;
            case "hex.nrrd": Write(Nrrd("hex") + Convert.ToHexString(Words(all)), []); break;
            case "planes.nrrd":
                var planar = all.Index().OrderBy(sample => (sample.Index / (w * h * d * c), sample.Index % c));
                Write(Nrrd("gzip"), Pack(Words(planar.Select(sample => sample.Item)), gzip: true));
                break;
            case "a.mha":
                Write($"NDims = 4\nDimSize = {w} {h} {d} {t}\nCompressedData = True\nElementType = MET_USHORT\nElementDataFile = LOCAL\n",
                    Pack(Words(all), gzip: false));
                break;
            case "a.dcm": Dicom(path, order); break;
            case "time-first.dcm": Dicom(path, [.. order.OrderBy(frame => frame.Z)]); break;
            case "cine":
                for (int z = 0; z < d; z++)
                    Dicom(Path.Join(path, $"{z}.dcm"), [.. order.Where(frame => frame.Z == z)]);
                break;
            case "slices":
                Directory.CreateDirectory(path);
                foreach ((int time, int z) in order)
                    ImageFile.Write(Path.Join(path, $"t{time}_z{z}.png"), image.Slice(z, time));
                break;
            case "a.tif":
                SaveStrips(path, image.Info, order.Select(page => Words(Slice(page.Time, page.Z))));
                break;
            case "a.zarr":
                Directory.CreateDirectory(path);
                File.WriteAllText(Path.Join(path, ".zattrs"), """{"_ARRAY_DIMENSIONS": ["t", "z", "y", "x"]}""");
                File.WriteAllText(Path.Join(path, ".zarray"), $$"""
                    {"zarr_format": 2, "shape": [{{t}}, {{d}}, {{h}}, {{w}}], "chunks": [{{t}}, 1, {{h}}, {{w}}], "dtype": "<u2",
                     "order": "C", "fill_value": 0, "filters": null, "compressor": {"id": "zlib"} }
                    """);
                for (int z = 0; z < d; z++)
                {
                    byte[] chunk = Words(Enumerable.Range(0, t).SelectMany(time => Slice(time, z)));
                    File.WriteAllBytes(Path.Join(path, $"0.{z}.0.0"), Pack(chunk, gzip: false));
                }

                break;
            default: ImageFile.Write(path, image); break;
        }

        return path;
    }
}
