namespace Aniso.Tests;

/// <summary>A mask is laid on its image by geometry, and read by its values.</summary>
public class MaskFitTests
{
    private static readonly Geometry Oblique = new()
    {
        Spacing = new Xyz(0.7, 0.9, 2.1),
        Origin = new Xyz(-101.3, 57.7, 1203.9),
        Directions = new(new(0.6, 0.8, 0), new(-0.48, 0.36, 0.8), new(0.64, -0.48, 0.6)),
        Unit = "mm",
    };

    private static readonly ImageInfo Scan = new(9, 7, 5) { Geometry = Oblique };

    private readonly List<string> warnings = [];

    [Theory]
    [InlineData(5, 5)]
    [InlineData(1, 1)]
    [InlineData(5, 1)]
    public void EveryFlipAndSwapIsUndone(int depth, int maskDepth)
    {
        Image mask = RandomMask(Scan with { Depth = maskDepth });
        foreach (int[] along in (int[][])[[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]])
        {
            for (int flips = 0; flips < 8; flips++)
                Assert.Equal(mask.Samples.ToArray(), Fit(Turn(mask, along, flips), Scan with { Depth = depth }));
        }

        Assert.Empty(warnings);
    }

    [Fact]
    public void ATurnedMaskIsReadOnceInOrderAndFiltersAsTheUprightOne()
    {
        Image image = Phantom.Scene(9, 7, 5).With(Scan), mask = RandomMask(Scan);
        var turned = new Recorder(Turn(mask, [2, 0, 1], 7));
        var options = new DiffusionOptions { Time = 1, Warning = warnings.Hear };
        Assert.Equal(
            Diffusion.Apply(image, options with { Mask = mask }).Image.Samples.ToArray(),
            Diffusion.Apply(image, options with { Mask = turned }).Image.Samples.ToArray());
        Assert.Equal(turned.Info.GetBatches(), turned.Reads);
        Assert.InRange(MaskFit.Fit(turned, Scan, null, default).BufferBytes, 9 * 7 * 5 / 8, 1000);
        Assert.Empty(warnings);
    }

    [Fact]
    public void AnyOtherMismatchIsNamedAndTheMaskTakenAsItIs()
    {
        Image mask = RandomMask(Scan);
        foreach ((Geometry geometry, string own, string wanted) in ((Geometry, string, string)[])[
            (Oblique with { Origin = new Xyz(-101.3, 58.2, 1203.9) }, "origin is (-101.3, 58.2, 1203.9) mm", "(-101.3, 57.7, 1203.9) mm"),
            (Oblique with { Spacing = new Xyz(0.7, 0.9, 2) }, "spacing is 0.7×0.9×2 mm", "0.7×0.9×2.1 mm"),
            (Oblique with { Unit = "um" }, "0.7×0.9×2.1 um", "0.7×0.9×2.1 mm"),
            (Oblique with { Unit = "furlong" }, "unit is furlong", "mm"),
            (Oblique with { Directions = AxisDirections.Identity }, "rotated: they have the directions (1, 0, 0)", "(0.6, 0.8, 0)"),
            (Turn(mask, [0, 1, 2], 1).Info.Geometry with { Origin = Oblique.Origin }, "(-0.6, -0.8, 0)", "(0.6, 0.8, 0)")])
        {
            warnings.Clear();
            Assert.Equal(mask.Samples.ToArray(), Fit(mask.With(Scan with { Geometry = geometry }), Scan));
            Assert.Contains(own, Assert.Single(warnings));
            Assert.Contains(wanted, warnings[0]);
        }

        Assert.Contains("9×7×4", Assert.Throws<OptionException>(() => Fit(RandomMask(Scan with { Depth = 4 }), Scan)).Message);
    }

    [Fact]
    public void WhatAFileDoesNotStateIsNoMismatch()
    {
        Image mask = RandomMask(Scan), flipped = Turn(mask, [0, 1, 2], 3), slice = RandomMask(Scan with { Depth = 1 });
        Geometry inMicrons = Oblique with { Spacing = new(700, 900, 2100), Origin = new(-101300, 57700, 1203900), Unit = "um" };
        Geometry bare = new() { Spacing = new(1, 1, 1) };
        foreach (Geometry geometry in (Geometry[])[Geometry.Unknown, bare, new() { Spacing = Oblique.Spacing }, inMicrons])
            Assert.Equal(mask.Samples.ToArray(), Fit(mask.With(Scan with { Geometry = geometry }), Scan));
        Assert.Equal(flipped.Samples.ToArray(), Fit(flipped, Scan with { Geometry = Geometry.Unknown }));
        Assert.Equal(slice.Samples.ToArray(), Fit(slice.With(slice.Info with { Geometry = Oblique.MovedTo(0, 0, 3) }), Scan));
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(SampleType.Int8, -128, -127)]
    [InlineData(SampleType.Int8, -128, 127)]
    [InlineData(SampleType.Int8, 0, 1)]
    [InlineData(SampleType.Int8, 0, -1)]
    [InlineData(SampleType.Int8, 0, -128)]
    public void SignedBytesAreReadByTheirValues(SampleType type, int outside, int inside)
    {
        Image mask = Phantom.Draw(Scan with { SampleType = type }, (x, _, z, _) => z == 4 && x > 3 ? outside : inside);
        Assert.Equal(mask.Samples.ToArray().Select(value => value == inside), Fit(mask, Scan).Select(value => value != 0));
    }

    [Fact]
    public void OnlyAMaskWithNothingInsideGetsAWarning()
    {
        Image image = Phantom.Scene(9, 7, 5), mask = new(image.Info);
        var options = new DiffusionOptions { Mask = mask, Slices = true, Warning = warnings.Hear };
        Diffusion.Apply(image, options);
        mask[3, 3, 1] = 1;
        Diffusion.Apply(image, options);
        Assert.Contains("nothing inside", Assert.Single(warnings));
    }

    private float[] Fit(Image mask, ImageInfo image) => Image.From(MaskFit.Fit(mask, image, warnings.Add, default)).Samples.ToArray();

    private static Image RandomMask(ImageInfo info)
    {
        var random = new Random(1);
        return Phantom.Draw(info, (_, _, _, _) => random.Next(3) > 0 ? 1 : 0);
    }

    /// <summary>The same mask in space, stored with other axes, in a header of single precision.</summary>
    private static Image Turn(Image mask, int[] along, int flips)
    {
        int[] size = [mask.Info.Width, mask.Info.Height, mask.Info.Depth];
        (Geometry geometry, Xyz h, AxisDirections d) = (mask.Info.Geometry, Oblique.Spacing.Value, Oblique.Directions.Value);
        int[] Upright(params int[] index) => [.. Enumerable.Range(0, 3).Select(axis => Array.IndexOf(along, axis))
            .Select(own => (flips >> own & 1) == 1 ? size[along[own]] - 1 - index[own] : index[own])];
        static Xyz Single(Xyz v, int sign = 1) => new((float)v.X * sign, (float)v.Y * sign, (float)v.Z * sign);
        Xyz Axis(int own) => Single(new[] { d.X, d.Y, d.Z }[along[own]], 1 - 2 * (flips >> own & 1));
        double Step(int own) => (float)new[] { h.X, h.Y, h.Z }[along[own]];
        int[] corner = Upright(0, 0, 0);
        geometry = geometry with
        {
            Origin = Single(geometry.MovedTo(corner[0], corner[1], corner[2]).Origin.Value),
            Spacing = new Xyz(Step(0), Step(1), Step(2)),
            Directions = new(Axis(0), Axis(1), Axis(2)),
        };
        return Phantom.Draw(new ImageInfo(size[along[0]], size[along[1]], size[along[2]]) { Geometry = geometry },
            (x, y, z, _) => Upright(x, y, z) is var at ? mask[at[0], at[1], at[2]] : 0);
    }

    private sealed class Recorder(Image image) : ImageSource
    {
        public List<Rows> Reads { get; } = [];

        public override ImageInfo Info => image.Info;

        public override void Read(Rows rows, Span<float> values)
        {
            Reads.Add(rows);
            image.Read(rows, values);
        }
    }
}
