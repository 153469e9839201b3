[assembly: AssemblyFixture(typeof(Aniso.Browser.Tests.Desktop))]

namespace Aniso.Browser.Tests;

/// <summary>One Chromium and two viewers for all tests, since starting them takes longer than any test.</summary>
public sealed class Desktop : IAsyncLifetime
{
    /// <summary>Needs escaping in a page, and quoting in a shell.</summary>
    public const string PictureName = "<img src=x onerror=alert(1)> it's $HOME &amp; more.png";

    private IPlaywright playwright;

    public IBrowser Browser { get; private set; }

    public Viewer Picture { get; } = new(PictureName, Phantom.Scene(96, 64, channels: 3).Map(value => 255 * value)
        .With(new ImageInfo(96, 64, Channels: 3) { ChannelKind = ChannelKind.Rgb, SampleType = SampleType.UInt8 }));

    /// <summary>With so many time points, a long run cannot end before a test cancels it.</summary>
    public Viewer Volume { get; } =
        new("volume.nrrd", Phantom.Scene(32, 24, 20, channels: 2, times: 100).WithSpacing(1, 1.5, 3));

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
        Picture.Dispose();
        Volume.Dispose();
        if (Browser is not null)
            await Browser.DisposeAsync();
        playwright?.Dispose();
    }
}
