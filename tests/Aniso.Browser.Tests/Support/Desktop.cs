[assembly: AssemblyFixture(typeof(Aniso.Browser.Tests.Desktop))]

namespace Aniso.Browser.Tests;

/// <summary>One Chromium and a few viewers for all tests, since starting them takes longer than any test.</summary>
public sealed class Desktop : IAsyncLifetime
{
    /// <summary>Needs escaping in a page, and quoting in a shell.</summary>
    public const string PictureName = "<img src=x onerror=alert(1)> it's $HOME &amp; more.png";

    public const string ChannelName = "<img src=x> $& actin";

    private IPlaywright playwright;

    public IBrowser Browser { get; private set; }

    public Viewer Picture { get; } = new(PictureName, Phantom.Scene(96, 64, channels: 3).Map(value => 255 * value)
        .With(new ImageInfo(96, 64, Channels: 3) { ChannelKind = ChannelKind.Rgb, SampleType = SampleType.UInt8 }));

    /// <summary>With so many time points, a long run cannot end before a test cancels it.</summary>
    public Viewer Volume { get; } =
        new("volume.nrrd", Phantom.Scene(32, 24, 20, channels: 2, times: 100).WithSpacing(1, 1.5, 3));

    /// <summary>A CT of a ball in air with noise of 20 HU, stored as NIfTI files usually are: x to the right, and y to the front.</summary>
    public Viewer Scan { get; } = new("ct.nii", Phantom.Draw(
        new ImageInfo(40, 36, 32)
        {
            SampleType = SampleType.Int16,
            Geometry = new()
            {
                Spacing = new(2, 2, 2),
                Origin = new(0, 0, 0),
                Unit = "mm",
                Directions = new(new(-1, 0, 0), new(0, -1, 0), new(0, 0, 1)),
            },
        },
        (x, y, z, _) => Phantom.Length(x - 19.5, y - 17.5, z - 15.5) < 15 ? 40 : -1000).WithNoise(20));

    /// <summary>Has a bright cyan channel in its left half, and a dim red one in its upper half.</summary>
    public Viewer Stack { get; } = new("cells.ome.tif", Phantom.Draw(
        new ImageInfo(48, 48, 3, Channels: 2) { ChannelLabels = [new("DAPI", 0x00FFFF), new(ChannelName, 0xFF0000)] },
        (x, y, _, channel) => channel == 0 ? x < 24 ? 4000 : 0 : y < 24 ? 10 : 0));

    public async ValueTask InitializeAsync()
    {
        string chromium = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            .Select(folder => Path.Join(folder, "chromium")).FirstOrDefault(File.Exists);
        Assert.True(chromium is not null, "chromium is not on the PATH.");
        playwright = await Playwright.CreateAsync();
        Browser = await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = chromium,
            Args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
        });
    }

    public async ValueTask DisposeAsync()
    {
        foreach (Viewer viewer in (Viewer[])[Picture, Volume, Scan, Stack])
            viewer.Dispose();
        if (Browser is not null)
            await Browser.DisposeAsync();
        playwright?.Dispose();
    }
}
