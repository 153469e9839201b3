using Aniso.Formats;

namespace Aniso.Cli.Tests;

/// <summary>What the filtering commands write.</summary>
public sealed class OutputTests : CommandTest
{
    private static readonly string[] Lines = ["filter in.nrrd", "perona-malik in.nrrd", "linear in.nrrd tensors.nrrd"];

    public static TheoryData<string> Diffusing => [.. Lines];

    public static MatrixTheoryData<string, SampleType> Integers => new(Lines, [SampleType.UInt8, SampleType.Int16, SampleType.UInt16]);

    public static MatrixTheoryData<string, string> Formats =>
        new([.. Lines, "structure in.nrrd", "convert in.nrrd"], ["nrrd", "nii.gz", "mha"]);

    [Theory]
    [MemberData(nameof(Integers))]
    public void IntegersEqualTheFloatRunRoundedOnce(string command, SampleType type)
    {
        Image image =
            PutInputs(Phantom.Scene(23, 17, 5).Map(u => Math.Round(Math.Clamp(250 * u, 0, 255)) - (type == SampleType.Int16 ? 100 : 0)));
        Run($"{command} float.nrrd").Succeeded();
        Put("in.nrrd", image.With(image.Info with { SampleType = type }));
        Run($"{command} out.nrrd").Succeeded();
        Image result = Get("out.nrrd");
        Assert.Equal(type, result.Info.SampleType);
        Compare.Close(Get("float.nrrd"), result, 0.5);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void GeometrySurvives(string command, string ending)
    {
        Image image = Phantom.Scene(12, 11, 5);
        var geometry = new Geometry
        {
            Spacing = new Xyz(0.5, 0.75, 2),
            Origin = new Xyz(-10, 20.5, 3),
            Directions = new AxisDirections(new(0, 1, 0), new(-1, 0, 0), new(0, 0, 1)),
        };
        PutInputs(image.With(image.Info with { Geometry = geometry }));
        Run($"{command} out.{ending}").Succeeded();
        Assert.Equal(geometry, Get($"out.{ending}").Info.Geometry with { Unit = null });
    }

    [Theory]
    [MemberData(nameof(Diffusing))]
    public void SpacingReplacesTheFilesForTheRunOnly(string command)
    {
        Image image = PutInputs(Phantom.Scene(15, 12, 6));
        Run($"{command} cubes.nrrd").Succeeded();
        Put("in.nrrd", image.WithSpacing(0.5, 0.5, 1.5));
        Run($"{command} out.nrrd --spacing 1,1,1").Succeeded();
        Run($"{command} oblong.nrrd").Succeeded();
        Compare.Identical(Get("cubes.nrrd"), Get("out.nrrd"));
        Assert.True(Compare.Rms(Get("cubes.nrrd"), Get("oblong.nrrd")) > 1e-3);
        Assert.Equal(new Xyz(0.5, 0.5, 1.5), Get("out.nrrd").Info.Geometry.Spacing);
    }

    [Theory]
    [MemberData(nameof(Diffusing))]
    public void FramesAreNamedByTheirTime(string command)
    {
        Image image = PutInputs(Phantom.Scene(15, 12));
        Run($"{command} plain.nrrd --time 2").Succeeded();
        Run($"{command} out.nii.gz --time 2 --frames 0,0.5,2").Succeeded();
        Assert.Equal(["out.nii.gz", "out_t0.5.nii.gz", "out_t0.nii.gz", "out_t2.nii.gz"],
            Folder.Entries.Where(name => name.StartsWith("out")));
        Compare.Identical(image, Get("out_t0.nii.gz"));
        Compare.Identical(Get("plain.nrrd"), Get("out_t2.nii.gz"));
        Compare.Identical(Get("plain.nrrd"), Get("out.nii.gz"));
    }

    [Theory]
    [MemberData(nameof(Diffusing))]
    public void AMaskActsAsNaNDoesAndKeepsEveryDigit(string command)
    {
        Image image = PutInputs(Phantom.Scene(15, 12, 4)), mask = Put("mask.npy", Phantom.Mask(image.Info));
        Put("in.nrrd", image.Fill(mask, float.NaN));
        Put("tensors.nrrd", Get("tensors.nrrd").Fill(mask, 0));
        Run($"{command} holes.nrrd").Succeeded();
        const double Precise = 1234.000000001;
        using (ImageWriter writer = ImageFile.Create(Folder["in.nrrd"], image.Info with { SampleType = SampleType.Float64 }))
        {
            for (int z = 0; z < 4; z++)
                writer.Write(new Rows(0, z, 0, 12),
                    Array.ConvertAll(image.Fill(mask, -9).GetSlice(z).ToArray(), u => u == -9 ? Precise : u));
            writer.Commit();
        }

        Run($"{command} out.nrrd --mask mask.npy").Succeeded();
        Compare.Identical(Get("holes.nrrd").Fill(mask, (float)Precise), Get("out.nrrd"));
        using ImageReader reader = ImageFile.Open(Folder["out.nrrd"]);
        double[] row = new double[15];
        reader.Read(new Rows(0, 0, 0, 1), row);
        Assert.Equal(Precise, row[14]);
    }

    [Fact]
    public void APicturesAlphaAndTypeAreKept()
    {
        Image image = Phantom.Scene(23, 17, channels: 4).Map(u => Math.Round(Math.Clamp(250 * u, 0, 255)));
        image =
            Put("in.png", image.With(image.Info with { SampleType = SampleType.UInt8, ChannelKind = ChannelKind.Rgb, HasAlpha = true }));
        Assert.Equal(new Outcome(0, "", ""), Run("filter in.png out.png --guide luminance"));
        Compare.Identical(image.Channels(3), Get("out.png").Channels(3));
        Compare.Close(Diffusion.Apply(image, new DiffusionOptions { Guide = Guide.Luminance }).Image, Get("out.png"), 0.5);
    }

    [Fact]
    public void AValueScaleIsKept()
    {
        Image image = Phantom.Scene(15, 12, 4).Map(u => Math.Round(1000 * u) / 4 - 100);
        Put("in.nii", image.With(image.Info with { SampleType = SampleType.Int16, Scale = new ValueScale(0.25, -100) }));
        Run("filter in.nii out.nii").Succeeded();
        Image result = Get("out.nii");
        Assert.Equal((SampleType.Int16, new ValueScale(0.25, -100)), (result.Info.SampleType, result.Info.Scale));
        Compare.Close(Diffusion.Apply(image).Image, result, 0.12501);
    }

    [Fact]
    public void AxesAndSlicesSayHowAnArrayIsFiltered()
    {
        Image series = Put("in.npy", Phantom.Scene(15, 12, 5, times: 2));
        Run("filter in.npy volumes.nrrd --axes tzyx").Succeeded();
        Run("filter in.npy slices.nrrd --axes tzyx --slices").Succeeded();
        Compare.Identical(Diffusion.Apply(series).Image, Get("volumes.nrrd"));
        Compare.Identical(Diffusion.Apply(series.Slice(3, 1)).Image, Get("slices.nrrd").Slice(3, 1));
    }

    [Theory]
    [InlineData("tensor", 6, 3)]
    [InlineData("eigenvalues", 3, 2)]
    [InlineData("coherence", 1, 1)]
    [InlineData("orientation", 3, 2)]
    public void StructureOutputsAreFloatsWithTheirOwnChannels(string output, int channels, int inSlices)
    {
        Image image = Phantom.Scene(15, 12, 5).Map(u => Math.Round(Math.Clamp(250 * u, 0, 255)));
        Put("in.nrrd", image.With(image.Info with { SampleType = SampleType.UInt8 }));
        Run($"structure in.nrrd out.nii --output {output}").Succeeded();
        Run($"structure in.nrrd slices.nrrd --output {output} --slices").Succeeded();
        Assert.Equal((channels, inSlices), (Get("out.nii").Info.Channels, Get("slices.nrrd").Info.Channels));
        var options = new StructureOptions { Output = Enum.Parse<StructureOutput>(output, ignoreCase: true) };
        Compare.Identical(StructureTensor.Apply(image, options).Image, Get("out.nii"));
    }

    [Fact]
    public void OrientationInAPngIsAColourForEachDirection()
    {
        Put("in.nrrd", Phantom.Draw(new ImageInfo(90, 30), (x, y, _, _) => x < 30 ? Math.Sin(y) : x < 60 ? Math.Sin(x) : 0));
        Run("structure in.nrrd out.png --output orientation").Succeeded();
        Run("structure in.nrrd grey.png --output coherence").Succeeded();
        Image picture = Get("out.png"), grey = Get("grey.png");
        float[] Colour(int x) => picture.Crop(new Region(x, 15, 0, 1, 1, 1)).Samples.ToArray();
        Assert.Equal([255, 64, 64], Colour(10));
        Assert.Equal([0, 191, 191], Colour(45));
        Assert.Equal([0, 0, 0], Colour(85));
        Assert.Equal((255, 0), (grey[10, 15], grey[85, 15]));
    }
}
