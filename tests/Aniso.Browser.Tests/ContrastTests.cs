namespace Aniso.Browser.Tests;

/// <summary>Windows, channels, and the scale of what was removed.</summary>
public sealed class ContrastTests(Desktop desktop) : PageTest(desktop)
{
    [Fact]
    public async Task ACtOpensInSoftTissueAndAPresetOrTypedWindowSetsItsGreys()
    {
        await Open(Desktop.Scan);
        Assert.Equal((400, 40), await ReadWindow());
        double value = (await PointAt(-0.1, 0.1))[3];
        await this["#preset"].SelectOptionAsync(new SelectOptionValue { Label = "Lung (1500 / -600)" });
        Assert.Equal((1500, -600), await ReadWindow());
        Assert.Equal(255 * (value + 1350) / 1500, (await ColourAt(-0.1, 0.1))[0], 1.0);

        await Type("#black", "-100");
        await Type("#white", "200");
        Assert.Equal((300, 50), await ReadWindow());
        Assert.Equal(255 * (value + 100) / 300, (await ColourAt(-0.1, 0.1))[0], 1.0);
        await Type("#window", "0");
        Assert.Equal((300, 50), await ReadWindow());
    }

    [Fact]
    public async Task TheWindowIsDraggedOnTheHistogramAndOnThePicture()
    {
        await Open(Desktop.Scan);
        await this["#full-window"].ClickAsync();
        (double width, double level) = await ReadWindow();

        // The axis has a margin of 4 % of the range at each end. Dragging the lower end to the middle halves the window.
        await Drag("#histogram", 0.04f, 0.5f, MouseButton.Left);
        (double narrow, double higher) = await ReadWindow();
        Assert.Equal(width / 2, narrow, width / 50);
        Assert.Equal(level + width / 2, higher + narrow / 2, width / 100);

        await Drag("#histogram", 0.75f, 0.5f, MouseButton.Left);
        (double same, double lower) = await ReadWindow();
        Assert.Equal(narrow, same, 2.0);
        Assert.Equal(higher - 0.25 * 1.08 * width, lower, width / 50);

        await Drag("#picture", 0.1f, 0.4f, MouseButton.Right);
        Assert.InRange((await ReadWindow()).Width, 1.5 * same, 3 * same);
    }

    [Fact]
    public async Task RemovedHasASymmetricScaleInUnitsOfTheNoise()
    {
        await Open(Desktop.Scan);
        await Page.Keyboard.PressAsync("3");
        await SettleExactly();
        await Expect(this["#legend-low"]).ToHaveTextAsync("−3 σ");
        await Expect(this["#legend-high"]).ToHaveTextAsync("+3 σ");
        double[] legend = await ReadNumbers("#legend-note");
        Assert.Equal(20, legend[0], 2.0);
        Assert.Equal(1, legend[1], 0.15);

        // Green falls from 247 at 0 to 102 at the blue end, and to 24 at the red one.
        HashSet<int> signs = [];
        for (double right = -0.3; right < 0.3; right += 2 / 40.0)
        {
            double share = (await PointAt(right + 0.01, 0.01))[4] / legend[0] / 3;
            Assert.Equal(247 - Math.Min(1, Math.Abs(share)) * (share < 0 ? 145 : 223), (await ColourAt(right + 0.01, 0.01))[1], 2.0);
            signs.Add(Math.Sign(share));
        }

        Assert.Superset(new HashSet<int> { -1, 1 }, signs);
    }

    [Fact]
    public async Task ChannelsAddUpInTheirOwnColoursEachThroughItsOwnWindow()
    {
        await Open(Desktop.Stack);
        await Expect(this["#channels label"]).ToHaveTextAsync(["DAPI", Desktop.ChannelName]);
        await ExpectColour(-0.25, -0.25, [255, 255, 255]);
        await ExpectColour(-0.25, 0.25, [0, 255, 255]);
        await ExpectColour(0.25, -0.25, [255, 0, 0]);
        Assert.Equal((4000, 2000), await ReadWindow());

        await Page.Keyboard.PressAsync("c");
        await Expect(this["#contrast-of"]).ToHaveTextAsync(Desktop.ChannelName);
        await Expect(this["img"]).ToHaveCountAsync(0);
        await Type("#white", "50");
        await ExpectColour(-0.25, -0.25, [51, 255, 255]);
        await Page.GetByLabel("Show DAPI").UncheckAsync();
        await ExpectColour(-0.25, -0.25, [51, 0, 0]);
        await this["#alone"].CheckAsync();
        await ExpectColour(-0.25, -0.25, [51, 51, 51]);
    }

    private async Task ExpectColour(double right, double down, int[] colour) => Assert.Equal(colour, await ColourAt(right, down));

    private async Task Drag(string selector, float from, float to, MouseButton button)
    {
        var box = await this[selector].BoundingBoxAsync();
        await Page.Mouse.MoveAsync(box.X + from * box.Width, box.Y + box.Height / 2);
        await Page.Mouse.DownAsync(new() { Button = button });
        await Page.Mouse.MoveAsync(box.X + to * box.Width, box.Y + box.Height / 2, new() { Steps = 2 });
        await Page.Mouse.UpAsync(new() { Button = button });
    }
}
