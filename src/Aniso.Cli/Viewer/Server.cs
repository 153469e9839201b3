using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Aniso.Cli.Parsing;
using Aniso.Cli.Running;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Aniso.Cli.Viewer;

/// <summary>Listens on the loopback address, lets only the viewer's own page in, and answers errors in words.</summary>
internal sealed class Server : IDisposable
{
    private readonly string token = RandomNumberGenerator.GetHexString(32, lowercase: true);
    private readonly WebApplication application;
    private readonly Routes routes;

    public Server(int port, Routes routes)
    {
        this.routes = routes;

        // The empty builder reads no settings from files or the environment, so nothing can make it listen elsewhere.
        var options = new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory };
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(options);
        builder.WebHost.UseKestrelCore().PreferHostingUrls(false).ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(IPAddress.Loopback, port);
        });
        application = builder.Build();
        application.Run(Answer);
        try
        {
            application.StartAsync().GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new AnisoException(
                $"{Commands.ViewCommand.Port} {port} is in use or not allowed. Choose another, or leave it out.", error);
        }

        Address = $"{application.Urls.First()}/?token={token}";
    }

    public string Address { get; }

    public void Dispose()
    {
        application.StopAsync(new CancellationToken(canceled: true)).GetAwaiter().GetResult();
        application.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private static Task Refuse(HttpContext context, int status, string message)
    {
        if (context.Response.HasStarted)
        {
            context.Abort();
            return Task.CompletedTask;
        }

        (context.Response.StatusCode, context.Response.ContentType) = (status, "text/plain; charset=utf-8");
        return context.Response.WriteAsync(message, CancellationToken.None);
    }

    private async Task Answer(HttpContext context)
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy =
            "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; frame-ancestors 'none'";
        (headers.XContentTypeOptions, headers.CacheControl, headers["Referrer-Policy"]) = ("nosniff", "no-store", "same-origin");
        try
        {
            if (FindFault(context) is { } fault)
                await Refuse(context, StatusCodes.Status403Forbidden, fault);
            else if (!await routes.TryAnswer(context, token))
                await Refuse(context, StatusCodes.Status404NotFound, "There is no such page.");
        }
        catch (OperationCanceledException)
        {
            await Refuse(context, StatusCodes.Status409Conflict, "A newer request took this one's place.");
        }
        catch (Exception error)
        {
            int status = error switch
            {
                UsageException or OptionException => StatusCodes.Status400BadRequest,
                AnisoException or IOException or OutOfMemoryException => StatusCodes.Status422UnprocessableEntity,
                _ => StatusCodes.Status500InternalServerError,
            };
            await Refuse(context, status, Failure.Describe(error).Message);
        }
    }

    /// <summary>Another site can reach this port through the browser, but under its own name or origin, and without the token.</summary>
    private string? FindFault(HttpContext context)
    {
        HttpRequest request = context.Request;
        if (request.Host.Host is not ("127.0.0.1" or "localhost") || (request.Host.Port ?? 80) != context.Connection.LocalPort)
            return "This server answers only to its own address.";
        if (request.Headers.Origin.Count > 0 && request.Headers.Origin != $"http://{request.Host}")
            return "This server answers only to its own page.";
        byte[] given = Encoding.UTF8.GetBytes(request.Query["token"].ToString());
        bool known = CryptographicOperations.FixedTimeEquals(given, Encoding.UTF8.GetBytes(token));
        return known ? null : "Open the whole address that aniso view printed, with its token.";
    }
}
