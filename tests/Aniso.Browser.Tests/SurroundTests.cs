namespace Aniso.Browser.Tests;

/// <summary>What surrounds the picture: names, labels, errors, colours and layout.</summary>
public sealed class SurroundTests(Desktop desktop) : PageTest(desktop)
{
    [Fact]
    public async Task MarkupInAFileNameIsShownAsText()
    {
        await Open(Desktop.Picture);
        await this["#run"].ClickAsync();
        await Expect(this["#name"]).ToHaveTextAsync(Desktop.PictureName);
        await Expect(this["#command"]).ToContainTextAsync("<img src=x");
        await Expect(this["#job-note"]).ToContainTextAsync("<img src=x");
        await Expect(this["img"]).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task ErrorsAreShownInWordsUntilTheyAreMended()
    {
        using var viewer = new Viewer("flat.nrrd", new Image(new ImageInfo(8, 8)));
        await Open(viewer);
        await Enter("alpha", "5");
        await Expect(this["#error"]).ToHaveTextAsync("alpha must be at most 1.");
        await Expect(this["#run"]).ToBeDisabledAsync();

        await Enter("alpha", "0.5");
        await Expect(this["#error"]).ToBeHiddenAsync();
        await Expect(this["#run"]).ToBeEnabledAsync();

        viewer.Stop();
        await Enter("alpha", "0.2");
        await Expect(this["#error"]).ToContainTextAsync("The viewer has stopped.");
    }

    [Fact]
    public async Task EveryControlHasALabelAndEveryMethodItsHelp()
    {
        await Open(Desktop.Volume);
        Assert.Empty(await this["input, select"].EvaluateAllAsync<string[]>(
            "controls => controls.filter(control => !control.labels.length && !control.ariaLabel).map(control => control.outerHTML)"));
        foreach (Method method in Method.All)
        {
            await this["#method"].SelectOptionAsync(method.Name);
            await Expect(this["#command"]).ToContainTextAsync($"--method {method.Name} ");
            Assert.EndsWith(".", await this["#method-help"].TextContentAsync());
            Assert.Equal(method.UsesLambda, await this["#lambda"].IsVisibleAsync());
        }
    }

    [Fact]
    public async Task ThePageFollowsTheSystemsColoursAndFitsANarrowWindow()
    {
        await Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        await Page.SetViewportSizeAsync(360, 700);
        await Open(Desktop.Volume);
        await Expect(this["body"]).ToHaveCSSAsync("background-color", "rgb(26, 29, 33)");
        await this["#theme"].ClickAsync();
        await Expect(this["body"]).ToHaveCSSAsync("background-color", "rgb(246, 247, 248)");
        Assert.InRange(await Page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 1, 360);
    }
}
