using System.Collections.Concurrent;

namespace Aniso.Browser.Tests;

/// <summary>
/// A fresh page for each test. Every test also fails on an error in a script, and on a request to anywhere but the viewer.
/// The tests take turns, because a viewer works on one preview at a time.
/// </summary>
[Collection(nameof(PageTest))]
public abstract class PageTest(Desktop desktop) : IAsyncLifetime
{
    // Only a failing test waits this long.
    private const float PatienceMilliseconds = 30_000;

    private readonly ConcurrentQueue<string> faults = [];

    protected Desktop Desktop => desktop;

    protected IPage Page { get; private set; }

    protected ILocator this[string selector] => Page.Locator(selector);

    public async ValueTask InitializeAsync()
    {
        Page = await desktop.Browser.NewPageAsync(new()
        {
            ViewportSize = new() { Width = 1100, Height = 760 },
            Permissions = ["clipboard-read", "clipboard-write"],
        });
        Page.SetDefaultTimeout(PatienceMilliseconds);
        SetDefaultExpectTimeout(PatienceMilliseconds);
        Page.PageError += (_, error) => faults.Enqueue(error);

        // What the content security policy blocks never becomes a request.
        Page.Console += (_, message) => Report(message.Text, message.Text.Contains("Content Security Policy"));
    }

    public async ValueTask DisposeAsync()
    {
        await Page.Context.CloseAsync();
        Assert.Empty(faults);
    }

    protected async Task Open(Viewer viewer)
    {
        Uri address = await viewer.GetAddress();
        Page.Request += (_, request) => Report(request.Url, !request.Url.StartsWith($"http://{address.Authority}/"));
        await Page.GotoAsync(address.ToString());
        await this["#picture[data-drawn]"].WaitForAsync();
        await Settle();
    }

    /// <summary>Waits until the picture and the command are those of the controls. A change of layout shows in the next frame.</summary>
    protected async Task Settle()
    {
        await Page.EvaluateAsync("new Promise(resume => requestAnimationFrame(() => setTimeout(resume)))");
        await this["body:has(#stage[aria-busy=false]):has(#command[aria-busy=false])"].WaitForAsync();
    }

    /// <summary>A digest of the picture, or of a vertical strip of it between two shares of its width.</summary>
    protected async Task<int> Look(double from = 0, double to = 1)
    {
        await Settle();
        return await this["#picture"].EvaluateAsync<int>("""
            (canvas, [from, to]) => {
              const { data } = canvas.getContext('2d').getImageData(from * canvas.width, 0, (to - from) * canvas.width, canvas.height);
              return new Int32Array(data.buffer).reduce((digest, pixel) => (Math.imul(digest, 31) + pixel) | 0, 0);
            }
            """, new[] { from, to });
    }

    protected async Task Enter(string parameter, string value)
    {
        await this[$"#{parameter}-value"].FillAsync(value);
        await Page.Keyboard.PressAsync("Enter");
    }

    private void Report(string fault, bool happened)
    {
        if (happened)
            faults.Enqueue(fault);
    }
}
