using System.Text.RegularExpressions;

namespace Aniso.Browser.Tests;

/// <summary>What the stage shows.</summary>
public sealed class PictureTests(Desktop desktop) : PageTest(desktop)
{
    [Fact]
    public async Task ASliderChangesTheRightSideAndAutomaticRestoresIt()
    {
        await Open(Desktop.Picture);
        (int left, int right) = (await Look(0, 0.45), await Look(0.55, 1));
        foreach (string slider in (string[])["#time", "#lambda"])
        {
            await this[slider].FillAsync("0.7");
            Assert.Equal(left, await Look(0, 0.45));
            Assert.NotEqual(right, await Look(0.55, 1));
            await this["#reset"].ClickAsync();
            Assert.Equal(right, await Look(0.55, 1));
        }
    }

    [Fact]
    public async Task ABurstOfMovesEndsAtTheLast()
    {
        await Open(Desktop.Picture);
        await this["#time"].FillAsync("0.3");
        int expected = await Look();
        foreach (string share in (string[])["1", "0.1", "0.9", "0.8", "0.3"])
            await this["#time"].FillAsync(share);
        Assert.Equal(expected, await Look());
        await Expect(this["#error"]).ToBeHiddenAsync();
    }

    [Fact]
    public async Task TheSplitFollowsTheMouseAndTheKeyboard()
    {
        await Open(Desktop.Picture);
        int after = await Look(0.55, 0.7);
        var stage = await this["#stage"].BoundingBoxAsync();
        await this["#split"].DragToAsync(this["#picture"], new() { TargetPosition = new() { X = 0.8f * stage.Width, Y = 100 } });
        await Expect(this["#split"]).ToHaveAttributeAsync("aria-valuenow", "80");
        Assert.NotEqual(after, await Look(0.55, 0.7));
        await this["#split"].PressAsync("Home");
        Assert.Equal(after, await Look(0.55, 0.7));
    }

    [Fact]
    public async Task EachLayerAndTheWindowGiveAnotherPicture()
    {
        await Open(Desktop.Picture);
        HashSet<int> seen = [await Look()];
        foreach (string number in (string[])["#window", "#level"])
        {
            await Type(number, "100");
            Assert.True(seen.Add(await Look()), number);
        }

        foreach (string layer in (string[])["Removed", "Coherence", "Orientation"])
        {
            await Page.GetByLabel(layer, new() { Exact = true }).CheckAsync();
            await Expect(this["#left-tag"]).ToContainTextAsync(layer);
            Assert.True(seen.Add(await Look()), layer);
        }
    }

    [Theory]
    [InlineData(0, 24 * 1.5 / (20 * 3))]
    [InlineData(1, 32.0 / (20 * 3))]
    [InlineData(2, 32 / (24 * 1.5))]
    public async Task ASliceHasItsTrueAspectAndValues(int axis, double aspect)
    {
        await Open(Desktop.Volume);
        await this[$"[name=axis][value='{axis}']"].CheckAsync();
        await this["#slice"].FillAsync("3");
        await this["#time-point"].FillAsync("7");
        await Settle();

        // The canvas is clear beside the slice.
        double drawn = await this["#picture"].EvaluateAsync<double>("""
            canvas => {
              const count = (...box) => new Uint32Array(canvas.getContext('2d').getImageData(...box).data.buffer).filter(Boolean).length;
              return count(0, canvas.height / 2, canvas.width, 1) / count(canvas.width / 2, 0, 1, canvas.height);
            }
            """);
        Assert.Equal(aspect, drawn, 0.01);

        double[] read = await PointAt(-0.1, 0.2);
        Assert.Equal(3, read[axis]);
        Assert.Equal(Desktop.Volume.Image[(int)read[0], (int)read[1], (int)read[2], channel: 1, time: 7], read[4], 1e-4);
    }

    [Fact]
    public async Task KeysZoomPanAndStepThroughSlices()
    {
        await Open(Desktop.Volume);
        int first = await Look();
        HashSet<int> seen = [first];
        foreach (string key in (string[])["+", "ArrowRight", "ArrowDown", "PageUp"])
        {
            await this["#picture"].PressAsync(key);
            Assert.True(seen.Add(await Look()), key);
        }

        await Expect(this["#slice"]).ToHaveValueAsync("11");
        await Page.Keyboard.PressAsync("PageDown");
        await Page.Keyboard.PressAsync("0");
        Assert.Equal(first, await Look());
    }

    [Fact]
    public async Task TheWheelZoomsOverTheSplitToo()
    {
        await Open(Desktop.Picture);
        int first = await Look();
        await this["#split"].HoverAsync();
        string drawn = await this["#picture"].GetAttributeAsync("data-drawn");
        await Page.Mouse.WheelAsync(0, -100);
        await Expect(this["#picture"]).Not.ToHaveAttributeAsync("data-drawn", drawn);
        Assert.NotEqual(first, await Look());
    }

    [Fact]
    public async Task AClickInTheContactSheetTakesThatSetting()
    {
        await Open(Desktop.Picture);
        int first = await Look();
        await this["#open-sheet"].ClickAsync();
        await this["#sheet[aria-busy=false]"].WaitForAsync();
        string[] cells = await this["#cells canvas"].EvaluateAllAsync<string[]>("cells => cells.map(cell => cell.toDataURL())");
        Assert.Equal(20, cells.Distinct().Count());

        ILocator cell = this["#cells button"].Last;
        Match label = Regex.Match(await cell.TextContentAsync(), @"^λ (\S+), time (\S+)$");
        await cell.ClickAsync();
        await Expect(this["#sheet"]).ToBeHiddenAsync();
        await Expect(this["#command"]).ToContainTextAsync($"--time {label.Groups[2]} --lambda {label.Groups[1]} ");
        Assert.NotEqual(first, await Look());
    }
}
