using System.Net;
using System.Text.Json;
using System.Web;
using Aniso.Formats;

namespace Aniso.Cli.Tests;

/// <summary>A real aniso view of a volume with two channels and two time points, and a client for it.</summary>
public sealed class ViewServer : IDisposable
{
    private const string Defaults = "layer=filtered&axis=z&slice=5&left=0&top=0&width=40&height=36&step=1&timePoint=0&channel=0" +
        "&method=ceed&time=1&lambda=0.05&sigma=0.5&rho=2&exponent=2&alpha=0.01&adimensionize=true";

    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false });

    public ViewServer()
        : this([])
    {
    }

    internal ViewServer(string[] options)
    {
        ImageFile.Write(Folder["in.nrrd"], Image);
        Directory.CreateDirectory(Folder["temp"]);

        // A shell starts background jobs with SIGINT ignored, and children inherit that.
        string[] start = OperatingSystem.IsLinux() ? ["env", "--default-signal=INT"] : [];
        Child = new Child([.. start, .. Child.Aniso, "view", Folder["in.nrrd"], "--no-open", .. options], ("TMPDIR", Folder["temp"]));
        Child.WaitUntil(() => Child.Output.EndsWith('\n'));
        Address = new Uri(Child.Output.Trim());
    }

    public TempFolder Folder { get; } = new();

    public Image Image { get; } = Phantom.Scene(40, 36, 32, channels: 2, times: 2);

    public Uri Address { get; }

    internal Child Child { get; }

    /// <summary>Sends a valid request with some parameters changed, as in "time=2&amp;slice=0". An empty one is left out.</summary>
    public async Task<Answer> Send(string path, string changes = "", string method = "GET", (string Name, string Value)? header = null)
    {
        var query = HttpUtility.ParseQueryString($"{Address.Query}&{Defaults}");
        foreach (string[] pair in changes.Split('&', StringSplitOptions.RemoveEmptyEntries).Select(change => change.Split('=')))
        {
            query.Remove(pair[0]);
            if (pair[1] != "")
                query[pair[0]] = pair[1];
        }

        using var request = new HttpRequestMessage(new HttpMethod(method), $"http://{Address.Authority}{path}?{query}");
        if (header is var (name, value))
            request.Headers.Add(name, value);
        using HttpResponseMessage response = await client.SendAsync(request);
        return new Answer(response.StatusCode, await response.Content.ReadAsByteArrayAsync());
    }

    /// <summary>Runs the whole image, and returns the state in which that ended.</summary>
    public async Task<string> RunJob(string changes = "")
    {
        Answer answer = await Send("/api/job", changes, "POST");
        for (; answer["state"] == "running"; await Task.Delay(20))
            answer = await Send("/api/job");
        return answer["state"];
    }

    public void Dispose()
    {
        client.Dispose();
        Child.Dispose();
        Folder.Dispose();
    }

    public sealed record Answer(HttpStatusCode Status, byte[] Body)
    {
        public string Text => System.Text.Encoding.UTF8.GetString(Body);

        public string this[string member] => JsonElement.Parse(Text).GetProperty(member).GetString();
    }
}
