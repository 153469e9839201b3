namespace Aniso.Browser.Tests;

/// <summary>The command, and the run on the whole image.</summary>
public sealed class JobTests(Desktop desktop) : PageTest(desktop)
{
    [Theory]
    [InlineData("ceed", false)]
    [InlineData("cced", true)]
    public async Task TheCopiedCommandReproducesTheDownload(string method, bool relative)
    {
        Viewer viewer = Desktop.Picture;
        await Open(viewer);
        await this["#method"].SelectOptionAsync(method);
        await this["#adimensionize"].SetCheckedAsync(relative);
        await this["#time"].FillAsync("0.25");
        await Settle();
        await this["#copy"].ClickAsync();
        await Expect(this["#job-note"]).ToHaveTextAsync("The command is copied.");
        string command = await Page.EvaluateAsync<string>("navigator.clipboard.readText()");
        Assert.Contains($"--method {method} --time 4 ", command);

        await this["#run"].ClickAsync();
        IDownload download = await Page.RunAndWaitForDownloadAsync(() => this["#download"].ClickAsync());
        Assert.EndsWith("more_filtered.png", download.SuggestedFilename);
        Assert.Equal(0, await viewer.Paste(command));
        string written = viewer.Folder[Desktop.PictureName.Replace(".png", "_filtered.png")];
        Assert.Equal(File.ReadAllBytes(written), File.ReadAllBytes(await download.PathAsync()));
        File.Delete(written);

        await this["#time"].FillAsync("0.1");
        await Expect(this["#download"]).ToBeHiddenAsync();
    }

    [Fact]
    public async Task ARunShowsProgressAndIsCancelledFromTheKeyboard()
    {
        await Open(Desktop.Volume);
        await Enter("time", "1000");
        await this["#run"].PressAsync("Enter");
        await Expect(this["#cancel"]).ToBeFocusedAsync();
        await Expect(this["#progress"]).Not.ToHaveJSPropertyAsync("value", 0);
        await Page.Keyboard.PressAsync("Enter");
        await Expect(this["#run"]).ToBeFocusedAsync();
        await Expect(this["#progress"]).ToBeHiddenAsync();
        await Expect(this["#download"]).ToBeHiddenAsync();
    }
}
