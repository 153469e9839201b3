using System.Text.RegularExpressions;
using Aniso.Formats;

namespace Aniso.Cli.Tests;

/// <summary>Memory caps: the peak of real processes, and streaming from file to file.</summary>
public sealed class MemoryTests : CommandTest
{
    [Theory]
    [InlineData("filter in.nrrd {0} --time 0.2")]
    [InlineData("perona-malik in.nrrd {0} --iterations 2")]
    public void TheCapThatIsAskedForHoldsAndLeavesNoSeams(string line)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The peak is read from /proc.");
        Image slab = Phantom.Scene(160, 160, 13);
        Image image = Put("in.nrrd", Phantom.Draw(slab.Info with { Depth = 200 }, (x, y, z, _) => slab[x, y, z % 13] + 0.001 * z));
        Outcome refusal = WithoutTrace(() => Child.Run([.. Child.Aniso, .. Split(string.Format(line, "out.nrrd --memory 20M"))]));
        refusal.Failed(1, "--memory 20M");
        int megabytes = int.Parse(Regex.Match(refusal.Error, @"needs --memory (\d+)M").Groups[1].Value);

        Directory.CreateDirectory(Folder["work.d"]);
        (Outcome capped, long peak) = Measure(string.Format(line, $"out.nrrd --memory {megabytes}M --scratch work.d"));
        Assert.InRange(peak, 20 << 20, (long)megabytes << 20);
        Assert.Matches("streams.*work.d", capped.Error);
        Assert.Empty(Directory.GetFileSystemEntries(Folder["work.d"]));

        Assert.InRange(Measure(string.Format(line, "whole.nrrd --threads 2")).Peak, peak, 90 * image.Info.SampleCount);
        Compare.Identical(Get("whole.nrrd"), Get("out.nrrd"));
    }

    [Fact]
    public void ABatchWithResidualsAndPicturesStaysUnderTheCap()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The peak is read from /proc.");
        Image slab = Phantom.Scene(160, 160, 13);
        Put("in.nrrd", Phantom.Draw(slab.Info with { Depth = 200 }, (x, y, z, _) => slab[x, y, z % 13] + 0.001 * z));
        Put("small.nrrd", slab);
        (Outcome capped, long peak) = Measure(
            "filter small.nrrd in.nrrd --into out.d --time 0.2 --memory 150M --residual ./less.nrrd --picture ./check.png"
                .Replace("./", $"{Folder.Path}/"));
        Assert.InRange(peak, 20 << 20, 150 << 20);
        Assert.Matches("in.nrrd: .*streams", capped.Error);
        Run("filter in.nrrd whole.nrrd --time 0.2 --residual less.nrrd --picture check.png").Succeeded();
        Compare.Identical(Get("less.nrrd"), Get("in_less.nrrd"));
        Compare.Identical(Get("check.png"), Get("in_check.png"));
    }

    [Fact]
    public void ABatchTakesNoMoreMemoryForMoreFiles()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The peak is read from /proc.");
        Image scene = Phantom.Scene(512, 512).Map(value => 200 * value);
        Put("in.png", scene.With(scene.Info with { SampleType = SampleType.UInt8 }));
        for (int i = 0; i < 120; i++)
            File.CreateSymbolicLink(Folder[$"{i:000}.png"], "in.png");
        long Peak(string pattern) => Measure($"filter {Folder[pattern]} --into out.d --time 0.1 --threads 2 --report report.json").Peak;

        // The further 90 images alone are 90 MB as floats.
        Assert.InRange(Peak("???.png"), 0, Peak("0[0-2]?.png") + (20 << 20));
    }

    [Fact]
    public void AJobBeyondTheAvailableMemoryStreamsByItself()
    {
        Image slab = Phantom.Scene(128, 128, 7);
        Image image = Put("in.nrrd", Phantom.Draw(slab.Info with { Depth = 150 }, (x, y, z, _) => slab[x, y, z % 7]));

        // The first limits the managed heap alone. The runtime takes the second for the size of a container.
        string[] call = [.. Child.Aniso, .. Split("filter in.nrrd out.nrrd --time 0.1")];
        Assert.DoesNotContain("streams", Child.Run(call, ("DOTNET_GCHeapHardLimit", "0x8000000")).Succeeded().Error);
        Assert.Contains("streams", Child.Run(call, ("DOTNET_GCTotalPhysicalMemory", "0x9000000")).Succeeded().Error);
        Compare.Identical(Diffusion.Apply(image, new DiffusionOptions { Time = 0.1 }).Image, Get("out.nrrd"));
    }

    [Theory]
    [InlineData("linear in.nrrd tensors.nrrd out.nrrd")]
    [InlineData("structure in.nrrd out.nrrd")]
    [InlineData("convert in.nrrd out.nrrd")]
    [InlineData("conductance in.nrrd")]
    public void ACapThatIsTooSmallIsRefused(string line)
    {
        PutInputs(Phantom.Scene(20, 16, 5));
        WithoutTrace(() => Run($"{line} --memory 1M")).Failed(1, "--memory 1M", "It needs --memory");
    }

    [Theory]
    [InlineData("nrrd")]
    [InlineData("mha")]
    [InlineData("nii.gz")]
    [InlineData("mrc")]
    [InlineData("tif")]
    [InlineData("npy")]
    [InlineData("zarr")]
    public void EveryVolumeFormatStreams(string ending)
    {
        // Holes make the run read its input a second time.
        Image image = Phantom.Scene(30, 20, 70);
        image = Put($"in.{ending}", image.Fill(Phantom.Mask(image.Info), float.NaN));
        RunReport Stream(long limit)
        {
            using ImageReader reader = ImageFile.Open(Folder[$"in.{ending}"]);
            using ImageWriter writer = ImageFile.Create(Folder[$"out.{ending}"], reader.Info);
            var resources = new Resources { MemoryLimit = limit, ScratchFolder = Folder.Path };
            RunReport report = Diffusion.Stream(reader, writer, new DiffusionOptions { Resources = resources });
            writer.Commit();
            return report;
        }

        Assert.True(Stream(Assert.Throws<MemoryLimitException>(() => Stream(1)).RequiredBytes).Streamed);
        Compare.Identical(Diffusion.Apply(image).Image, Get($"out.{ending}"));
        Assert.Equal([$"in.{ending}", $"out.{ending}"], Folder.Entries);
    }

    private (Outcome Outcome, long Peak) Measure(string line)
    {
        using var child = new Child([.. Child.Aniso, .. Split(line)]);
        long peak = 0;
        try
        {
            while (Regex.Match(File.ReadAllText($"/proc/{child.Process.Id}/status"), @"VmHWM:\s*(\d+)") is { Success: true } match)
            {
                peak = 1024 * long.Parse(match.Groups[1].Value);
                Thread.Sleep(5);
            }
        }
        catch (IOException)
        {
            // The process has ended.
        }

        return (child.Finish().Succeeded(), peak);
    }
}
