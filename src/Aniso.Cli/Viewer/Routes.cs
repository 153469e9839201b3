using System.Text.Json;
using Aniso.Cli.Running;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace Aniso.Cli.Viewer;

/// <summary>What the page can ask for. Routes and parameters may be added, but none is changed.</summary>
internal sealed class Routes : IDisposable
{
    private readonly Call call;
    private readonly ViewedImage image;
    private readonly DenoiseOptions start;
    private readonly FullRun job;
    private readonly Choices choices;
    private readonly Planes planes;

    public Routes(Call call, ViewedImage image, DenoiseOptions start, FullRun job)
    {
        (this.call, this.image, this.start, this.job, choices) = (call, image, start, job, new Choices(image));
        planes = new Planes(image, choices);

        // The choice is made while the browser starts. A file is left to the first picture, which would else have to wait for it.
        if (image.IsHeld)
            _ = choices.Choose(start);
    }

    /// <summary>Answers a request, unless there is no such route.</summary>
    public async Task<bool> TryAnswer(HttpContext context, string token)
    {
        var query = new Query(context.Request.Query, image.Info, start);
        HttpResponse response = context.Response;
        Task? answer = (context.Request.Method, context.Request.Path.Value) switch
        {
            ("GET", "/") => SendAsset(response, "index.html", "text/html", token),
            ("GET", "/view.css") => SendAsset(response, "view.css", "text/css", token),
            ("GET", ['/', .. string name and [.., '.', 'j', 's']]) => SendAsset(response, name, "text/javascript", token),
            ("GET", "/api/description") => SendJson(response, json => Description.WriteImage(json, image, start)),
            ("GET", "/api/choice") => SendChoice(response, query.GetDenoising(), withImage: false),
            ("GET", "/api/image") => SendChoice(response, start, withImage: true),
            ("GET", "/api/plane") => planes.Send(context, query),
            ("GET", "/api/command") => SendOffer(response, query),
            ("POST", "/api/job") => StartJob(response, query),
            ("GET", "/api/job") => SendJson(response, job.Describe),
            ("DELETE", "/api/job") => SendJson(response, job.Cancel().Describe),
            ("GET", "/api/download") => SendDownload(response),
            _ => null,
        };
        await (answer ?? Task.CompletedTask);
        return answer is not null;
    }

    public void Dispose()
    {
        planes.Dispose();
        choices.Dispose();
    }

    /// <summary>The page's files refer to each other, and every such address gets the token.</summary>
    private static Task? SendAsset(HttpResponse response, string name, string type, string token)
    {
        if (typeof(Routes).Assembly.GetManifestResourceStream(name) is not { } stream)
            return null;
        using var asset = new StreamReader(stream);
        response.ContentType = $"{type}; charset=utf-8";
        return response.WriteAsync(asset.ReadToEnd()
            .Replace("?token=TOKEN", $"?token={token}", StringComparison.Ordinal)
            .Replace(".js';", $".js?token={token}';", StringComparison.Ordinal));
    }

    private static Task SendJson(HttpResponse response, Action<Utf8JsonWriter> writeMembers)
    {
        string text = Json.Object(writeMembers);
        response.ContentType = "application/json";
        return response.WriteAsync(text);
    }

    private async Task SendChoice(HttpResponse response, DenoiseOptions options, bool withImage)
    {
        DenoiseChoice choice = await choices.Choose(options);
        await SendJson(response, json =>
        {
            if (withImage)
                Description.WriteImage(json, image, start);
            Description.WriteChoice(json, image.Info, options, choice);
        });
    }

    private async Task SendOffer(HttpResponse response, Query query)
    {
        var offer = new Offer(call, image, await choices.Read(query));
        await SendJson(response, json =>
        {
            json.WriteString("command", offer.Command);
            json.WriteString("python", offer.Python);
        });
    }

    private async Task StartJob(HttpResponse response, Query query) =>
        await SendJson(response, job.Start(await choices.Read(query)).Describe);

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
