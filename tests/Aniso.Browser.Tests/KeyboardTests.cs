namespace Aniso.Browser.Tests;

/// <summary>Working without a mouse, and across a reload.</summary>
public sealed class KeyboardTests(Desktop desktop) : PageTest(desktop)
{
    private const string ListControls = """
        () => [...document.querySelectorAll('input, select, output, code, .edge')]
          .map(control => `${control.id} ${control.checked} ${control.value ?? control.textContent}`)
        """;

    [Fact]
    public async Task TabReachesEveryControl()
    {
        await Open(Desktop.Volume);
        int count = await Page.EvaluateAsync<int>("""
            () => {
              const selector = ':is(button, select, input, [tabindex]):not(:disabled, [type=radio]:not(:checked))';
              window.unreached = new Set([...document.querySelectorAll(selector)].filter(control => control.checkVisibility()));
              addEventListener('focusin', event => unreached.delete(event.target));
              return unreached.size;
            }
            """);
        Assert.InRange(count, 40, 100);
        for (int i = 0; i < count + 5; i++)
            await Page.Keyboard.PressAsync("Tab");
        Assert.Empty(await Page.EvaluateAsync<string[]>("[...unreached].map(control => control.outerHTML)"));
    }

    [Fact]
    public async Task KeysSetTheWindowTheCutAndTheLayerButNotWhileANumberIsTyped()
    {
        await Open(Desktop.Scan);
        await Press("Shift+ArrowRight", "Shift+ArrowDown", "v", "2", "End");
        (double width, double level) = await ReadWindow();
        Assert.True(width > 400 && level > 40);
        await Expect(Page.GetByLabel("Coronal")).ToBeCheckedAsync();
        await Expect(this["#slice-number"]).ToHaveTextAsync("y 35");

        await this["#level"].FillAsync("");
        await Press("3", "0", "Enter");
        Assert.Equal(30, (await ReadWindow()).Level);
        await Expect(Page.GetByLabel("Side by side")).ToBeCheckedAsync();

        await this["#picture"].PressAsync("?");
        await Expect(this["#help"]).ToBeVisibleAsync();
        await Press("Escape");
        await Expect(this["#picture"]).ToBeFocusedAsync();
    }

    [Fact]
    public async Task AReloadKeepsTheViewAndTheSettings()
    {
        await Open(Desktop.Scan);
        await Press("v", "PageUp", "+", "ArrowRight", "Shift+ArrowLeft");
        await this["#split"].PressAsync("ArrowLeft");
        await this["#neurological"].CheckAsync();
        await Type("#noise", "30");
        await Settle();
        await Enter("rho", "3");
        await ExpectSameAfterReload();
        await this["#picture"].PressAsync("3");
        await this["#removed-scale"].SelectOptionAsync("5");
        await ExpectSameAfterReload();
    }

    [Fact]
    public async Task AReloadKeepsTheChannels()
    {
        await Open(Desktop.Stack);
        await Page.GetByLabel("Colour of DAPI").FillAsync("#0000ff");
        await this["#picture"].PressAsync("c");
        await Type("#white", "20");
        await ExpectSameAfterReload();
    }

    private async Task ExpectSameAfterReload()
    {
        (int picture, string[] controls) = (await Look(), await Page.EvaluateAsync<string[]>(ListControls));
        await Page.ReloadAsync();
        Assert.Equal(picture, await Look());
        Assert.Equal(controls, await Page.EvaluateAsync<string[]>(ListControls));
    }

    private async Task Press(params string[] keys)
    {
        foreach (string key in keys)
            await Page.Keyboard.PressAsync(key);
    }
}
