using System.Text.Json;
using Aniso.Cli.Running;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace Aniso.Cli.Viewer;

/// <summary>What the page can ask for. These routes serve that page alone, and change with it.</summary>
internal sealed class Routes(Call call, Image image, Resources resources, FullRun job) : IDisposable
{
    private readonly Planes planes = new(image, resources);
    private readonly Task<DenoiseChoice> automatic =
        Task.Run(() => Denoiser.Choose(image, new DenoiseOptions { Resources = resources }, call.CancellationToken));

    /// <summary>Answers a request, unless there is no such route.</summary>
    public async Task<bool> TryAnswer(HttpContext context, string token)
    {
        var query = new Query(context.Request.Query, image.Info);
        HttpResponse response = context.Response;
        Task? answer = (context.Request.Method, context.Request.Path.Value) switch
        {
            ("GET", "/") => SendAsset(response, "index.html", "text/html", token),
            ("GET", "/view.css") => SendAsset(response, "view.css", "text/css", token),
            ("GET", "/main.js" or "/api.js" or "/stage.js" or "/display.js" or "/controls.js" or "/sheet.js" or "/job.js") =>
                SendAsset(response, context.Request.Path.Value![1..], "text/javascript", token),
            ("GET", "/api/image") => SendImage(response),
            ("GET", "/api/plane") => planes.Send(context, query),
            ("GET", "/api/command") =>
                SendJson(response, json => json.WriteString("command", job.GetCommand(query.GetOptions(resources)))),
            ("POST", "/api/job") => SendJson(response, job.Start(query.GetOptions(resources)).Describe),
            ("GET", "/api/job") => SendJson(response, job.Describe),
            ("DELETE", "/api/job") => SendJson(response, job.Cancel().Describe),
            ("GET", "/api/download") => SendDownload(response),
            _ => null,
        };
        await (answer ?? Task.CompletedTask);
        return answer is not null;
    }

    public void Dispose() => planes.Dispose();

    private static async Task SendAsset(HttpResponse response, string name, string type, string token)
    {
        using var asset = new StreamReader(typeof(Routes).Assembly.GetManifestResourceStream(name)!);
        response.ContentType = $"{type}; charset=utf-8";
        string text = await asset.ReadToEndAsync();
        await response.WriteAsync(text.Replace("?token=TOKEN", $"?token={token}", StringComparison.Ordinal));
    }

    private static Task SendJson(HttpResponse response, Action<Utf8JsonWriter> writeMembers)
    {
        string text = Json.Object(writeMembers);
        response.ContentType = "application/json";
        return response.WriteAsync(text);
    }

    private async Task SendImage(HttpResponse response)
    {
        DenoiseChoice choice = await automatic;
        await SendJson(response, json => Description.Write(json, job.InputName, image.Info, choice));
    }

    private async Task SendDownload(HttpResponse response)
    {
        await using FileStream file = job.OpenResult();
        var disposition = new ContentDispositionHeaderValue("attachment");
        disposition.SetHttpFileName(job.DownloadName);
        (response.ContentType, response.ContentLength) = ("application/octet-stream", file.Length);
        response.Headers.ContentDisposition = disposition.ToString();
        await file.CopyToAsync(response.Body);
    }
}
