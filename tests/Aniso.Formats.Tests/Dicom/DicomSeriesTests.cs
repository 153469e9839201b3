using System.Globalization;

namespace Aniso.Formats.Tests.Dicom;

public sealed class DicomSeriesTests : IDisposable
{
    private const uint Position = 0x0020_0032, Orientation = 0x0020_0037, Instance = 0x0020_0013, SeriesUid = 0x0020_000E;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void SortsAnObliqueSeriesAlongItsNormalInAnyLocale()
    {
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = comma;
        Save([.. new[] { 2, 0, 1 }.Select(k => TestFile.Slice(0, k).Text(Instance, $"{9 - k}").Text(Orientation, "0.6\\0.8\\0\\0\\0\\-1")
            .Text(Position, FormattableString.Invariant($"{10 - 2 * k}\\{1.5 * k}\\7")))]);
        File.WriteAllText(folder["notes.txt"], "Scanned on Monday");
        File.WriteAllText(folder["._0.dcm"], "Finder");

        (Image image, IReadOnlyList<string> warnings) = Read();
        Assert.Equal([0, 1, 2], Corners(image));
        Assert.Empty(warnings);
        var directions = new AxisDirections(new(0.6, 0.8, 0), new(0, 0, -1), new(-0.8, 0.6, 0));
        var expected = new Geometry { Spacing = new(0.5, 0.8, 2.5), Origin = new(10, 0, 7), Directions = directions, Unit = "mm" };
        Assert.Equal(expected, image.Info.Geometry);
    }

    [Fact]
    public void UnitedImagingsGradientsTurnWithTheSlices()
    {
        Save(TestFile.Slice(0, 1).Text(Orientation, "0\\1\\0\\0\\0\\-1").Text(0x0065_0010, "Image Private Header")
            .Doubles(0x0065_1009, 1000).Doubles(0x0065_1037, 0.6, 0, 0.8).Doubles(0x0018_9089, 1, 0, 0));
        Assert.Equal([new(1000, new(-0.8, 0.6, 0))], Read().Image.Info.Gradients);
    }

    [Fact]
    public void EachSliceHasItsOwnScale()
    {
        Save(TestFile.Slice(0, 10).Text(0x0028_1053, "0.5"), TestFile.Slice(1, 10).Text(0x0028_1053, "0.5"));
        Assert.Equal((SampleType.UInt16, new ValueScale(0.5, 0)), (Read().Image.Info.SampleType, Read().Image.Info.Scale));

        TestFile.Slice(2, 10).Text(0x0028_1053, "3").Text(0x0028_1052, "-100").Save(folder["third"]);
        Assert.Equal([5, 5, -70], Corners(Read().Image));
        Assert.Equal((SampleType.Float32, null), (Read().Image.Info.SampleType, Read().Image.Info.Scale));
    }

    [Theory]
    [InlineData(new[] { 0, 2, 6, 8.0 }, "1 slice is missing: the gap after slice 2 (\"1.dcm\") is 4 mm where 2 mm is usual")]
    [InlineData(new[] { 0, 6, 8.0 }, "2 slices are missing")]
    [InlineData(new[] { 0, 2, 4, 7.0 }, "unevenly spaced")]
    public void ReportsGaps(double[] heights, string report)
    {
        Save([.. heights.Select(z => TestFile.Slice(z, 1))]);
        Assert.Contains(report, Assert.Single(Read().Warnings));
        Assert.Equal(2, Read().Image.Info.Geometry.Spacing.Value.Z);
    }

    [Fact]
    public void RoundedPositionsAreEven()
    {
        Save([.. new[] { 0, 0.63, 1.25, 1.88, 2.5 }.Select(z => TestFile.Slice(z, 1))]);
        Assert.Empty(Read().Warnings);
        Assert.Equal(0.625, Read().Image.Info.Geometry.Spacing.Value.Z);
    }

    [Fact]
    public void ATiltedGantryKeepsEverySliceInItsPlace()
    {
        Save([.. Enumerable.Range(0, 3).Select(k => TestFile.Slice(0, k).Text(Position, $"0\\{3 * k}\\{4 * k}"))]);
        Geometry geometry = Read().Image.Info.Geometry;
        Assert.Equal((5, new Xyz(0, 0.6, 0.8)), (geometry.Spacing.Value.Z, geometry.Directions.Value.Z));
        Assert.Contains("36.9°", Assert.Single(Read().Warnings));
    }

    [Theory]
    [InlineData(0x0020_0100u, null, 0)]
    [InlineData(0x0018_1060u, 0.002, 0)]
    [InlineData(0x0008_0032u, 2.0, 0)]
    [InlineData(Instance, null, 1)]
    public void RepeatedPositionsAreTimePoints(uint clock, double? step, int warnings)
    {
        Save([.. from t in new[] { 2, 0, 1 } from z in new[] { 1, 0 } select TestFile.Slice(z, 10 * t + z).Text(clock, $"12000{2 * t}")]);
        Image image = Read().Image;
        Assert.Equal("tzyx", image.Info.Axes);
        Assert.Equal([0, 1, 10, 11, 20, 21], Corners(image));
        Assert.Equal((step, warnings), (image.Info.Geometry.TimeStep, Read().Warnings.Count));

        File.Delete(folder["0.dcm"]);
        Assert.Contains("images are missing", Assert.Throws<ImageFormatException>(() => Read()).Message);
    }

    [Theory]
    [InlineData(4, 0, "one is missing")]
    [InlineData(3, 20, "20 mm apart")]
    public void ReportsTimePointsThatDoNotFit(int last, int shift, string report)
    {
        Save([.. from t in new[] { 1, 2, last }
                 from z in new[] { 0, 1 }
                 select TestFile.Slice(z, t).Text(0x0020_0100, $"{t}").Text(Position, $"{(t == last ? shift : 0)}\\0\\{z}")]);
        Assert.Contains(report, Assert.Single(Read().Warnings));
    }

    [Fact]
    public void ReportsASliceThatIsCutInItsPreamble()
    {
        TestFile.Slice(1, 1).Save(folder["IM1"]);
        File.WriteAllBytes(folder["IM0"], new byte[100]);
        Assert.Contains("IM0", Assert.Single(Read().Warnings));
    }

    [Fact]
    public void SeveralSeriesAreListedAndPicked()
    {
        Save(
            TestFile.Slice(0, 1).Text(0x0008_103E, "Schädel\u001b[2J"),
            TestFile.Slice(1, 2),
            TestFile.Slice(0, 3).Text(SeriesUid, "1.9"),
            TestFile.Slice(0, 4).Text(SeriesUid, "2.1").Fragments("1.2.840.10008.1.2.4.110", [0, 0]));
        string message = Assert.Throws<ImageFormatException>(() => Read()).Message;
        string[] parts = ["3 DICOM series", "Series", "1: CT Schädel", "2 images of 3×2, UID 1.2.3.4", "UID 1.9"];
        Assert.All(parts, part => Assert.Contains(part, message));
        Assert.DoesNotContain('\u001b', message);
        Assert.Equal([1, 2], Corners(Read("1").Image));
        Assert.Equal([3], Corners(Read("1.9").Image));
        Assert.Contains("JPEG", Assert.Throws<ImageFormatException>(() => Read("3")).Message);
        Assert.Equal("Series", Assert.Throws<OptionException>(() => Read("4")).ParamName);
    }

    [Fact]
    public void EchoesAndLocalisersAreImagesOfTheirOwn()
    {
        Save([.. from echo in new[] { 5, 9 } from z in new[] { 0, 1 } select TestFile.Slice(z, echo).Text(0x0018_0081, $"{echo}")]);
        TestFile.Slice(0, 7).Text(Orientation, "0\\1\\0\\0\\0\\-1").Save(folder["scout"]);
        string message = Assert.Throws<ImageFormatException>(() => Read()).Message;
        Assert.All(["axial echo time 9 ms", "sagittal"], part => Assert.Contains(part, message));
        Assert.Equal([9, 9], Corners(Read("2").Image));
    }

    [Fact]
    public void CopiesAreLeftOut()
    {
        Save([.. new[] { 0, 1, 1 }.Select(z => TestFile.Slice(z, z).Text(0x0008_0018, $"1.{z}"))]);
        Assert.Equal([0, 1], Corners(Read().Image));
        Assert.Contains("copies", Assert.Single(Read().Warnings));
    }

    [Fact]
    public void SlicesWithoutPositionsGoByNumber()
    {
        Save([.. new[] { 10, 9, 11 }.Select(n => TestFile.Slice(0, n).Without(Position).Text(Instance, $"{n}"))]);
        Assert.Equal([9, 10, 11], Corners(Read().Image));
        Assert.Collection(
            Read().Warnings, order => Assert.Contains("instance number", order), gap => Assert.Contains("no distance between", gap));
    }

    [Theory]
    [InlineData(new[] { 4, 2, 0 }, new[] { 0f, 10, 40 }, -1)]
    [InlineData(new[] { 2, 4, 0 }, new[] { 40f, 0, 10 }, 1)]
    public void EnhancedFramesHaveTheirOwnPlaceAndScale(int[] heights, float[] corners, int direction)
    {
        TestFile file = TestFile.Image([.. Enumerable.Range(0, 18).Select(i => i / 6 * 10)]).Text(0x0028_0008, "3")
            .Sequence(0x5200_9229, new TestFile().Sequence(0x0020_9116, new TestFile().Text(Orientation, "1\\0\\0\\0\\1\\0")))
            .Sequence(0x5200_9230, [.. heights.Select((z, i) => new TestFile()
                .Sequence(0x0020_9113, new TestFile().Text(Position, $"0\\0\\{z}"))
                .Sequence(0x0028_9145, new TestFile().Text(0x0028_1053, $"{Math.Max(i, 1)}")))]);
        file.Syntax = TestFile.Implicit;
        Image image = ImageFile.Read(file.Save(folder["a.dcm"]));
        Assert.Equal(corners, Corners(image));
        Assert.Equal((2, direction), (image.Info.Geometry.Spacing.Value.Z, image.Info.Geometry.Directions.Value.Z.Z));
    }

    [Fact]
    public void AFilmIsReadAsTimeUnlessSlicesAreAskedFor()
    {
        string path = TestFile.Image(new int[12]).Text(0x0028_0008, "2").Text(0x0018_1063, "40").Save(folder["a.dcm"]);
        Assert.Equal("zyx", ImageFile.Read(path, new ReadOptions { Axes = "zyx" }).Info.Axes);
        ImageInfo info = ImageFile.Read(path).Info;
        Assert.Equal(("tyx", 0.04), (info.Axes, info.Geometry.TimeStep));
    }

    [Fact]
    public void ACineGoesByItsTriggerTimesWhateverTheClockSays()
    {
        Save([.. from t in new[] { 2, 0, 1 }
                 from z in new[] { 0, 1 }
                 select TestFile.Slice(z, 10 * t + z).Text(0x0018_1060, $"{40 * t}").Text(0x0008_0032, $"12000{(t + 1) % 3}")]);
        Assert.Equal([0, 1, 10, 11, 20, 21], Corners(Read().Image));
        Assert.Equal(0.04, Read().Image.Info.Geometry.TimeStep);
    }

    [Fact]
    public void VolumesKeepOneGradientThoughTheirNumbersAreShuffled()
    {
        (double B, double X, double Y)[] gradients = [(0, 0, 0), (900, 0.6, 0.8), (900, 1, 0)];
        int[,] numbers = { { 3, 1, 2 }, { 6, 5, 4 } };
        Save([.. from t in new[] { 2, 0, 1 }
                 from z in new[] { 0, 1 }
                 select TestFile.Slice(z, 10 * t + z).Text(Instance, $"{numbers[z, t]}")
                     .Doubles(0x0018_9087, gradients[t].B).Doubles(0x0018_9089, gradients[t].X, gradients[t].Y, 0)]);
        Assert.Equal([0, 1, 10, 11, 20, 21], Corners(Read().Image));
        Assert.Equal(gradients.Select(g => new DiffusionGradient(g.B, new(g.X, g.Y, 0))), Read().Image.Info.Gradients);
        Assert.Empty(Read().Warnings);
    }

    [Theory]
    [InlineData("SIEMENS MR HEADER", 0x10, 3)]
    [InlineData("SIEMENS MR HEADER", 0x42, 3)]
    [InlineData("SOMEONE ELSE", 0x10, 1)]
    public void AMosaicIsSplitByItsMakersOwnCount(string creator, uint block, int depth)
    {
        Save(Mosaic().Text(0x0019_0000 | block, creator).Words(0x0019_000A | block << 8, 3));
        Assert.Equal(depth, Read().Image.Info.Depth);
        Assert.Contains(depth == 1 ? "one picture" : "usual order", Assert.Single(Read().Warnings));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void AMosaicRunsAlongTheNormalThatItsScannerStates(int sense)
    {
        static byte[] Words(params int[] words) => [.. words.SelectMany(BitConverter.GetBytes)];
        static byte[] Padded(string text, int length) => System.Text.Encoding.ASCII.GetBytes(text.PadRight(length, '\0'));
        static byte[] Entry(string name, params int[] values) => [.. Padded(name, 64), .. Words(1, 0, 0, values.Length, 77),
            .. values.SelectMany(value => (byte[])[.. Words(3, 3, 77, 3), .. Padded($"{value}", 4)])];
        byte[] csa = [.. "SV10"u8, .. Words(0, 2, 77), .. Entry("NumberOfImagesInMosaic", 3), .. Entry("SliceNormalVector", 0, 0, sense)];
        Save([.. new[] { 1, 0 }.Select(t =>
            Mosaic(100 * t).Text(0x0020_0012, $"{t}").Text(0x0029_0010, "SIEMENS CSA HEADER").Bytes(0x0029_1010, csa))]);

        (Image image, IReadOnlyList<string> warnings) = Read();
        Assert.Equal([0, 3, 12, 100, 103, 112], Corners(image));
        Assert.Equal([3, 4, 5, 9, 10, 11], image.Samples.Span[6..12].ToArray());
        Geometry geometry = image.Info.Geometry;
        Assert.Equal((new Xyz(1.75, 2.8, 7), 4, sense), (geometry.Origin, geometry.Spacing.Value.Z, geometry.Directions.Value.Z.Z));
        Assert.Empty(warnings);
    }

    [Fact]
    public void FindsTheSeriesOfADisc()
    {
        string disc = Python.Run("import pydicom; print(pydicom.__path__[0] + '/data/test_files/dicomdirtests')").Trim();
        Assert.All([disc, Path.Join(disc, "DICOMDIR")], path =>
            Assert.Contains("5 images of 16×16", Assert.Throws<ImageFormatException>(() => ImageFile.Open(path)).Message));
    }

    [Fact]
    public void ACutSliceIsAnErrorWhereverItIsCut()
    {
        Save(TestFile.Slice(0, 0), TestFile.Slice(1, 1), TestFile.Slice(2, 2));
        byte[] whole = File.ReadAllBytes(folder["2.dcm"]);
        for (int length = 0; length < whole.Length; length++)
        {
            File.WriteAllBytes(folder["2.dcm"], whole[..length]);
            Assert.Equal(folder["2.dcm"], Assert.Throws<ImageFormatException>(() => Read()).Path);
        }
    }

    private static TestFile Mosaic(int first = 0) => TestFile.Slice(7, 0).Text(0x0008_0008, "ORIGINAL\\PRIMARY\\M\\MOSAIC")
        .Text(0x0018_0088, "4").Words(0x0028_0010, 4).Words(0x0028_0011, 6).Words(0x7FE0_0010, [.. Enumerable.Range(first, 24)]);

    private static float[] Corners(Image image) => [.. image.Samples.ToArray().Where((_, i) => i % 6 == 0)];

    private void Save(params TestFile[] files)
    {
        for (int i = 0; i < files.Length; i++)
            files[i].Save(folder[$"{i}.dcm"]);
    }

    private (Image Image, IReadOnlyList<string> Warnings) Read(string series = null)
    {
        using ImageReader reader = ImageFile.Open(folder.Path, new ReadOptions { Series = series });
        return (Image.From(reader), reader.Warnings);
    }
}
