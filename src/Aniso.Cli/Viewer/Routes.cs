using System.Runtime.InteropServices;
using System.Text.Json;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace Aniso.Cli.Viewer;

/// <summary>What the page can ask for. These routes serve that page alone, and change with it.</summary>
internal sealed class Routes(Call call, Image image, Resources resources, FullRun job) : IDisposable
{
    // Some four large screens.
    private const int MostPixels = 1 << 25;

    private static readonly string[] Layers = ["original", "filtered", "coherence", "orientation"];

    private readonly DiffusionPreview preview = new(image);
    private readonly Task<DenoiseChoice> automatic =
        Task.Run(() => Denoiser.Choose(image, new DenoiseOptions { Resources = resources }, call.CancellationToken));

    private CancellationTokenSource? newest;

    /// <summary>Answers a request, unless there is no such route.</summary>
    public async Task<bool> TryAnswer(HttpContext context, string token)
    {
        var query = new Query(context.Request.Query, image.Info);
        HttpResponse response = context.Response;
        Task? answer = (context.Request.Method, context.Request.Path.Value) switch
        {
            ("GET", "/") => SendAsset(response, "index.html", "text/html", token),
            ("GET", "/view.css") => SendAsset(response, "view.css", "text/css", token),
            ("GET", "/main.js" or "/api.js" or "/stage.js" or "/controls.js" or "/sheet.js" or "/job.js") =>
                SendAsset(response, context.Request.Path.Value![1..], "text/javascript", token),
            ("GET", "/api/image") => SendImage(response),
            ("GET", "/api/plane") => SendPlane(context, query),
            ("GET", "/api/command") => SendJson(response, json => json.WriteString("command", job.GetCommand(query.GetOptions(resources)))),
            ("POST", "/api/job") => SendJson(response, job.Start(query.GetOptions(resources)).Describe),
            ("GET", "/api/job") => SendJson(response, job.Describe),
            ("DELETE", "/api/job") => SendJson(response, job.Cancel().Describe),
            ("GET", "/api/download") => SendDownload(response),
            _ => null,
        };
        await (answer ?? Task.CompletedTask);
        return answer is not null;
    }

    public void Dispose() => newest?.Cancel();

    private static async Task SendAsset(HttpResponse response, string name, string type, string token)
    {
        using var asset = new StreamReader(typeof(Routes).Assembly.GetManifestResourceStream(name)!);
        response.ContentType = $"{type}; charset=utf-8";
        await response.WriteAsync((await asset.ReadToEndAsync()).Replace("?token=TOKEN", $"?token={token}", StringComparison.Ordinal));
    }

    private static Task SendJson(HttpResponse response, Action<Utf8JsonWriter> writeMembers)
    {
        string text = Json.Object(writeMembers);
        response.ContentType = "application/json";
        return response.WriteAsync(text);
    }

    /// <summary>Every step-th pixel of every step-th row, as floats: one channel, or the first three.</summary>
    private static byte[] Encode(Image plane, int width, int height, int step, int firstChannel, int channels)
    {
        int columns = (width + step - 1) / step, rows = (height + step - 1) / step, stored = plane.Info.Channels;
        byte[] bytes = new byte[columns * rows * channels * sizeof(float)];
        Span<float> result = MemoryMarshal.Cast<byte, float>(bytes.AsSpan()), samples = plane.Samples.Span;
        for (int row = 0, at = 0; row < rows; row++)
        {
            for (int column = 0, from = row * step * width * stored + firstChannel; column < columns; column++, from += step * stored)
            {
                for (int channel = 0; channel < channels; channel++)
                    result[at++] = samples[from + channel];
            }
        }

        return bytes;
    }

    private async Task SendImage(HttpResponse response)
    {
        DenoiseChoice choice = await automatic;
        ImageInfo info = image.Info;
        Xyz h = info.Geometry.Spacing ?? new Xyz(1, 1, 1);

        // With no noise to go by, the defaults show more than a time of 0 would.
        DiffusionOptions start = choice.Noise > 0 ? choice.Options : new DiffusionOptions();
        await SendJson(response, json =>
        {
            json.WriteString("name", Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(call.Path("IN")))));
            json.WriteNumbers("size", [info.Width, info.Height, info.Depth]);
            json.WriteNumbers("spacing", [h.X, h.Y, h.Z]);
            json.WriteNumber("finest", info.FinestSpacing);
            json.WriteString("unit", info.Geometry.Unit);
            json.WriteString("type", Values.SampleTypes[(int)info.SampleType]);
            json.WriteNumber("channels", info.Channels - (info.HasAlpha ? 1 : 0));
            json.WriteBoolean("colour", info.ChannelKind == ChannelKind.Rgb);
            json.WriteNumber("timePoints", info.TimePoints);
            json.WriteNumber("noise", choice.Noise);
            json.WriteStartArray("methods");
            foreach (Method method in Method.All)
            {
                json.WriteStartObject();
                json.WriteString("name", method.Name);
                json.WriteBoolean("lambda", method.UsesLambda);
                json.WriteBoolean("exponent", method.UsesExponent);
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteStartObject("automatic");
            json.WriteString("method", start.Method.Name);
            json.WriteNumber("time", start.Time);
            json.WriteNumber("lambda", start.Lambda);
            json.WriteNumber("sigma", start.Sigma);
            json.WriteNumber("rho", start.Rho);
            json.WriteNumber("exponent", start.Exponent);
            json.WriteNumber("alpha", start.Alpha);
            json.WriteBoolean("adimensionize", start.Adimensionize);
            json.WriteEndObject();
        });
    }

    private async Task SendPlane(HttpContext context, Query query)
    {
        ImageInfo info = image.Info;
        string layer = Layers[query.Choice("layer", Layers)];
        Region region = query.GetRegion(out int width, out int height);
        int time = query.Integer("timePoint", 0, info.TimePoints - 1), step = query.Integer("step", 1, Math.Max(width, height));

        // Channel −1 stands for red, green and blue together.
        int channel = query.Integer("channel", info.Channels >= 3 ? -1 : 0, info.Channels - 1);
        if ((long)width * height / step / step > MostPixels || (long)width * height * Math.Max(3, info.Channels) > int.MaxValue)
            throw new UsageException("That is too much of the image at once. Zoom in.");

        Image plane = layer == "original" ? image.Crop(region, time) : await Compute(layer, region, time, query.GetOptions(resources), context.RequestAborted);
        (int first, int count) = layer is "original" or "filtered" ? (channel < 0 ? (0, 3) : (channel, 1)) : (0, plane.Info.Channels);
        byte[] bytes = Encode(plane, width, height, step, first, count);
        (context.Response.ContentType, context.Response.ContentLength) = ("application/octet-stream", bytes.Length);
        await context.Response.Body.WriteAsync(bytes, context.RequestAborted);
    }

    /// <summary>Only the newest preview is wanted, so starting one cancels the one before.</summary>
    private Task<Image> Compute(string layer, Region region, int time, DiffusionOptions options, CancellationToken aborted)
    {
        var own = CancellationTokenSource.CreateLinkedTokenSource(aborted);
        Interlocked.Exchange(ref newest, own)?.Cancel();
        double length = options.Adimensionize ? image.Info.FinestSpacing : 1;
        var structure = new StructureOptions
        {
            Sigma = options.Sigma * length,
            Rho = options.Rho * length,
            Output = layer == "coherence" ? StructureOutput.Coherence : StructureOutput.OrientationPicture,
            Resources = resources,
        };
        return Task.Factory.StartNew(
            () => layer == "filtered" ? preview.Filter(region, options, time, own.Token) : preview.Structure(region, structure, time, own.Token),
            own.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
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
