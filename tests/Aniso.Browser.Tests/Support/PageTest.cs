using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;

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
            ViewportSize = new() { Width = 1280, Height = 760 },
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

    /// <summary>Waits until the exact result has taken the preview's place.</summary>
    protected async Task SettleExactly()
    {
        await Settle();
        await this["#status[data-exact=done]"].WaitForAsync();
    }

    /// <summary>Red, green and blue at a point, given from the middle of the picture in shares of its shorter side.</summary>
    protected async Task<int[]> ColourAt(double right, double down)
    {
        await Settle();
        return await this["#picture"].EvaluateAsync<int[]>("""
            (canvas, [right, down]) => {
              const { width, height } = canvas, side = Math.min(width, height);
              return [...canvas.getContext('2d').getImageData(width / 2 + right * side, height / 2 + down * side, 1, 1).data].slice(0, 3);
            }
            """, new[] { right, down });
    }

    /// <summary>Points at such a place, and gives the numbers of the readout: the pixel's indices, and then its values.</summary>
    protected async Task<double[]> PointAt(double right, double down)
    {
        await Settle();
        var box = await this["#picture"].BoundingBoxAsync();
        float side = Math.Min(box.Width, box.Height);
        await Page.Mouse.MoveAsync(box.X + box.Width / 2 + (float)right * side, box.Y + box.Height / 2 + (float)down * side);
        return await ReadNumbers("#readout");
    }

    protected async Task<double[]> ReadNumbers(string selector) =>
        [.. Regex.Matches(await this[selector].TextContentAsync(), @"-?\d+(\.\d+)?(e-\d+)?").Select(match => Parse(match.Value))];

    protected async Task<(double Width, double Level)> ReadWindow() =>
        (Parse(await this["#window"].InputValueAsync()), Parse(await this["#level"].InputValueAsync()));

    protected async Task Type(string selector, string value)
    {
        await this[selector].FillAsync(value);
        await Page.Keyboard.PressAsync("Enter");
    }

    /// <summary>A digest of the picture, or of a vertical strip of it between two shares of its width.</summary>
    protected async Task<int> Look(double from = 0, double to = 1)
    {
        await SettleFully();
        return await this["#picture"].EvaluateAsync<int>("""
            (canvas, [from, to]) => {
              const { data } = canvas.getContext('2d').getImageData(from * canvas.width, 0, (to - from) * canvas.width, canvas.height);
              return new Int32Array(data.buffer).reduce((digest, pixel) => (Math.imul(digest, 31) + pixel) | 0, 0);
            }
            """, new[] { from, to });
    }

    protected Task Enter(string parameter, string value) => Type($"#{parameter}-value", value);

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private async Task SettleFully()
    {
        await Settle();
        await this["#status:not([data-exact=pending])"].WaitForAsync();
    }

    private void Report(string fault, bool happened)
    {
        if (happened)
            faults.Enqueue(fault);
    }
}
