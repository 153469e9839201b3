using Aniso.Formats;

namespace Aniso.Browser.Tests;

/// <summary>The options of denoise, and that the page shows what its command writes.</summary>
public sealed class DenoisingTests(Desktop desktop) : PageTest(desktop)
{
    private static readonly Image Series = Phantom.Scene(24, 20, 6, times: 4).Map(value => 1000 * value)
        .With(new ImageInfo(24, 20, 6, TimePoints: 4) { SampleType = SampleType.Int16 });

    [Fact]
    public async Task TheCommandLinesOptionsHoldAndEachCanBeChanged()
    {
        void Write(TempFolder folder)
        {
            ImageFile.Write(folder["in.nrrd"], Series);
            ImageFile.Write(folder["mask.nrrd"], Phantom.Mask(Series.Info));
        }

        using var viewer = new Viewer(Write, "in.nrrd --mask mask.nrrd --slices --rician --strength 1.5 --nodata 300".Split(' '));
        await Open(viewer);
        await Expect(this["#rician"]).ToBeCheckedAsync();
        await ExpectWritten(viewer, "denoise", "--strength 1.5 --rician --mask mask.nrrd --nodata 300 --slices");

        // The mask leaves out the upper right, which is tinted blue.
        int[] colour = await ColourAt(0.3, -0.35);
        Assert.True(colour[2] > colour[0] + 30);

        await this["#rician"].UncheckAsync();
        await this["#hotPixels"].CheckAsync();
        await this["#alongTime"].CheckAsync();
        await Type("#nodata", "");
        await Type("#noise", "50");
        await this["#time-point"].FillAsync("2");
        await ExpectWritten(viewer, "denoise", "--strength 1.5 --noise 50 --hot-pixels --along-time --mask mask.nrrd", time: 2);

        await this["#alongTime"].UncheckAsync();
        await Enter("time", "2");
        await ExpectWritten(viewer, "filter", "--patches 1.5 --hot-pixels --mask mask.nrrd", time: 2);
    }

    [Fact]
    public async Task APhotographIsOfferedInAFormatThatKeepsWhatIsShown()
    {
        using var viewer = new Viewer("in.jpg", Desktop.Picture.Image, "--diffusion-only");
        await Open(viewer);
        await ExpectWritten(viewer, "denoise", "in_filtered.png --diffusion-only", "in_filtered.png");
        await Page.GetByLabel("Python", new() { Exact = true }).CheckAsync();
        await this["#copy"].ClickAsync();
        await Expect(this["#job-note"]).ToHaveTextAsync("The Python call is copied.");
        Assert.Contains("aniso.denoise(image, diffusion_only=True)", await Page.EvaluateAsync<string>("navigator.clipboard.readText()"));
    }

    [Fact]
    public async Task AVolumeBeyondMemoryOpensAndOnlyWhatIsInViewIsRead()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This test needs Linux.");
        const int Side = 256, Slices = 4000, Cap = 600;
        Image slab = Phantom.Scene(Side, Side, 20).Map(value => Math.Round(200 * value + 20));

        // A file of 262 MB, and four times that as floats.
        void Write(TempFolder folder)
        {
            using FileStream file = File.Create(folder["large.raw"]);
            byte[] bytes = Array.ConvertAll(slab.Samples.ToArray(), value => (byte)value);
            for (int z = 0; z < Slices; z += slab.Info.Depth)
                file.Write(bytes);
        }

        using var viewer = new Viewer(
            Write, "large.raw", "--raw-shape", $"{Slices},{Side},{Side}", "--raw-type", "uint8", "--memory", $"{Cap}M");
        await Open(viewer);

        // Opening reads a sample for the noise too. After that, a slice costs itself and its halo.
        long opened = viewer.ReadCounter("io", "rchar");
        Assert.InRange(opened, 0, Side * Side * Slices / 4);
        await this["#slice"].FillAsync("3001");
        double[] read = await PointAt(0.2, 0.1);
        Assert.InRange(viewer.ReadCounter("io", "rchar") - opened, Side * Side, Side * Side * 40);
        Assert.Equal(3001, read[2]);
        Assert.Equal(slab[(int)read[0], (int)read[1], 1], read[3]);
        await Page.Keyboard.PressAsync("3");
        await Settle();
        Assert.Equal(1, (await ReadNumbers("#legend-note"))[1], 0.2);
        await Expect(this["#command"]).ToContainTextAsync($"--memory {Cap}M");
        Assert.InRange(viewer.ReadCounter("status", "VmHWM"), 0, Cap * 1024);
    }

    /// <summary>Runs the offered command, and compares its file with the values that the page has drawn.</summary>
    private async Task ExpectWritten(Viewer viewer, string verb, string ending, string output = "in_filtered.nrrd", int time = 0)
    {
        await SettleExactly();
        string command = await this["#command"].TextContentAsync();
        Assert.StartsWith($"aniso {verb} ", command);
        Assert.EndsWith(ending, command);
        Assert.Equal(0, await viewer.Paste($"{command} --quiet"));
        double[] shown = await Page.EvaluateAsync<double[]>("""
            async () => {
              const { name } = performance.getEntriesByType('resource').findLast(entry => entry.name.includes('layer=exact'));
              return [...new Float32Array(await (await fetch(name)).arrayBuffer())];
            }
            """);
        Image written = ImageFile.Read(viewer.Folder[output]);
        int z = written.Info.Depth / 2;
        Assert.Equal(written.GetSlice(z, time).ToArray(), Array.ConvertAll(shown, value => (float)value));
        double[] read = await PointAt(-0.2, 0.2);
        Assert.Equal(written[(int)read[0], (int)read[1], z, written.Info.Channels - 1, time], read[^1]);
    }
}
