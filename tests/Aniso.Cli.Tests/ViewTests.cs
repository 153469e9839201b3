using System.IO.Compression;
using System.Net;
using System.Net.NetworkInformation;
using System.Runtime.InteropServices;
using static System.Net.HttpStatusCode;

namespace Aniso.Cli.Tests;

/// <summary>The viewer's server, over HTTP. Its page is tested in Aniso.Browser.Tests.</summary>
public sealed class ViewTests(ViewServer server) : CommandTest, IClassFixture<ViewServer>
{
    [Theory]
    [InlineData("GET", "/")]
    [InlineData("GET", "/main.js")]
    [InlineData("GET", "/api/image")]
    [InlineData("GET", "/anatomy.js")]
    [InlineData("GET", "/api/description")]
    [InlineData("GET", "/api/choice")]
    [InlineData("GET", "/api/plane")]
    [InlineData("GET", "/api/command")]
    [InlineData("POST", "/api/job")]
    [InlineData("DELETE", "/api/job")]
    public async Task EveryRouteNeedsTheToken(string method, string path)
    {
        foreach (string token in (string[])["", new('0', 32), server.Address.Query[^32..^1]])
            Assert.Equal(Forbidden, (await server.Send(path, $"token={token}", method)).Status);
        Assert.Equal(OK, (await server.Send(path, method: method)).Status);
    }

    [Theory]
    [InlineData("Host", "localhost:PORT", OK)]
    [InlineData("Host", "other.example:PORT", Forbidden)]
    [InlineData("Host", "localhost.other.example:PORT", Forbidden)]
    [InlineData("Host", "127.0.0.1", Forbidden)]
    [InlineData("Origin", "http://127.0.0.1:PORT", OK)]
    [InlineData("Origin", "http://other.example:PORT", Forbidden)]
    [InlineData("Origin", "http://127.0.0.1", Forbidden)]
    [InlineData("Origin", "null", Forbidden)]
    public async Task OnlyItsOwnHostAndOriginAreAnswered(string name, string value, HttpStatusCode expected) =>
        Assert.Equal(expected, (await server.Send("/", header: (name, value.Replace("PORT", $"{server.Address.Port}")))).Status);

    [Fact]
    public void ItListensOnLoopbackOnly()
    {
        IPEndPoint[] listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
        Assert.Equal(IPAddress.Loopback, Assert.Single(listeners, listener => listener.Port == server.Address.Port).Address);
    }

    [Theory]
    [InlineData("/in.nrrd")]
    [InlineData("/Aniso.Cli.dll")]
    [InlineData("/..%2Fin.nrrd")]
    public async Task ItServesNoFiles(string path) => Assert.Equal(NotFound, (await server.Send(path)).Status);

    [Theory]
    [InlineData("slice=32")]
    [InlineData("slice=-1")]
    [InlineData("slice=")]
    [InlineData("left=40")]
    [InlineData("width=0")]
    [InlineData("width=2147483647")]
    [InlineData("height=99999999999999999999")]
    [InlineData("step=0")]
    [InlineData("timePoint=2")]
    [InlineData("channel=2")]
    [InlineData("channel=-1")]
    [InlineData("axis=w")]
    [InlineData("layer=all")]
    [InlineData("method=blur")]
    [InlineData("time=-1")]
    [InlineData("time=1e300")]
    [InlineData("time=NaN")]
    [InlineData("lambda=0")]
    [InlineData("lambda=Infinity")]
    [InlineData("sigma=1e9")]
    [InlineData("rho=-2")]
    [InlineData("exponent=much")]
    [InlineData("alpha=0")]
    [InlineData("alpha=2")]
    [InlineData("channels=0,2")]
    [InlineData("strength=-1")]
    [InlineData("noise=loud")]
    [InlineData("rician=yes")]
    public async Task ARequestOutOfRangeIsRefusedInWordsAndTheServerLivesOn(string change)
    {
        ViewServer.Answer answer = await server.Send("/api/plane", change);
        Assert.Equal(BadRequest, answer.Status);
        Assert.Contains(change.Split('=')[0], answer.Text, StringComparison.OrdinalIgnoreCase);
        Assert.Equal(OK, (await server.Send("/api/plane")).Status);
    }

    [Theory]
    [InlineData("time=0&sigma=0&rho=0")]
    [InlineData("lambda=1e-300&exponent=100")]
    [InlineData("lambda=1e300&exponent=1e-300")]
    [InlineData("sigma=100&rho=100&time=0.1")]
    public async Task TheEndsOfTheRangesGiveNumbers(string changes)
    {
        float[] values = await GetPlane(changes);
        Assert.Equal(40 * 36, values.Count(float.IsFinite));
    }

    [Fact]
    public async Task APlaneHoldsTheChosenSamples()
    {
        float[] expected = [.. from z in (int[])[3, 5] from y in (int[])[2, 4, 6] select server.Image[7, y, z, channel: 1, time: 1]];
        Assert.Equal(expected, await GetPlane("layer=original&axis=x&slice=7&left=2&top=3&width=5&height=4&step=2&channel=1&timePoint=1"));
    }

    [Fact]
    public async Task ANewerPreviewCancelsTheOlder()
    {
        Task<ViewServer.Answer> older = server.Send("/api/plane", "time=1000");

        // Nothing tells when the older one has begun, so newer ones follow until it ends.
        while (!older.IsCompleted)
            await server.Send("/api/plane", "time=0");
        Assert.Equal(Conflict, (await older).Status);
        Assert.Equal(OK, (await server.Send("/api/plane")).Status);
    }

    [Fact]
    public async Task ACancelledRunLeavesNothingToDownload()
    {
        Assert.Equal("running", (await server.Send("/api/job", "time=1000", "POST"))["state"]);
        Assert.Equal("idle", (await server.Send("/api/job", method: "DELETE"))["state"]);
        Assert.Equal(BadRequest, (await server.Send("/api/download")).Status);
        Assert.Empty(Directory.GetDirectories(server.Folder["temp"]));
    }

    [Fact]
    public async Task TheDownloadIsWhatTheFilterCommandWrites()
    {
        Assert.Equal("done", await server.RunJob());
        Run(["filter", server.Folder["in.nrrd"], Folder["out.nrrd"]]).Succeeded();
        Assert.Equal(File.ReadAllBytes(Folder["out.nrrd"]), (await server.Send("/api/download")).Body);
    }

    [Fact]
    public async Task TheDownloadIsWhatTheOfferedDenoiseWrites()
    {
        const string Options = "denoise=true&strength=0.5&noise=0.04&slices=true&nodata=-1";
        const string Flags = "--strength 0.5 --noise 0.04 --nodata -1 --slices";
        Assert.EndsWith($"in.nrrd in_filtered.nrrd {Flags}", (await server.Send("/api/command", Options))["command"]);
        Assert.Equal("done", await server.RunJob(Options));
        Run(["denoise", server.Folder["in.nrrd"], Folder["out.nrrd"], .. Flags.Split(' ')]).Succeeded();
        Assert.Equal(File.ReadAllBytes(Folder["out.nrrd"]), (await server.Send("/api/download")).Body);
    }

    [Fact]
    public async Task OptionsForFilesReachTheOffersAndAResultOfTwoFilesIsZipped()
    {
        using var own = new ViewServer("--format nhdr --type uint8 --spacing 1,2 --slices --memory 2G --picture check.png".Split(' '));
        ViewServer.Answer offer = await own.Send("/api/command");
        Assert.EndsWith(" --spacing 1,2 --slices --format nhdr --type uint8 --memory 2G --picture check.png", offer["command"]);
        Assert.Equal(
            [
                "result = aniso.filter(image, method=\"ceed\", time=1, lambda_=0.05, sigma=0.5, rho=2, exponent=2, alpha=0.01, " +
                "spacing=(1, 2, 1), slices=True, memory=\"2G\", type=\"float64\")",
                "aniso.write(\"in_filtered.nhdr\", result, format=\"nhdr\", type=\"uint8\")",
            ],
            offer["python"].Split('\n')[2..]);

        Assert.Equal("done", await own.RunJob());
        using var archive = new ZipArchive(new MemoryStream((await own.Send("/api/download")).Body));
        Assert.Equal(2, archive.Entries.Count);
        Assert.Contains(archive.Entries, entry => entry.FullName == "in_filtered.nhdr");
    }

    [Fact]
    public void ItTakesEveryOptionOfDenoiseForOneFileAndProcess()
    {
        IEnumerable<string> Options(string name) => App.CreateCommands().Single(one => one.Name == name).Options.Select(one => one.Name);
        Assert.Equal(["--into", "--skip-existing", "--same-settings", "--mpi"], Options("denoise").Except(Options("view")));
    }

    [Theory]
    [InlineData("--along-time", 2, "--along-time")]
    [InlineData("--noise 1 --noise-model sd=2", 2, "--noise")]
    [InlineData("--format gif", 2, "--format")]
    [InlineData("--mask small.nrrd", 2, "--mask")]
    [InlineData("--memory 1M", 1, "--memory")]
    public void OptionsThatCannotHoldAreRefusedAtTheTerminal(string options, int status, string word)
    {
        Put("in.nrrd", Phantom.Scene(8, 8));
        Put("small.nrrd", Phantom.Scene(3, 5));
        Run($"view in.nrrd --no-open {options}").Failed(status, word);
    }

    [Fact]
    public async Task CtrlCEndsItQuietlyAndRemovesTheResult()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This test needs Linux.");
        using var own = new ViewServer();
        Assert.NotEqual(server.Address.Query, own.Address.Query);
        Assert.Equal("done", await own.RunJob());
        Assert.Single(Directory.GetDirectories(own.Folder["temp"]));

        Child.Signal(own.Child.Process.Id, Child.Interrupt);
        Assert.Empty(own.Child.Finish().Succeeded().Error);
        Assert.Empty(Directory.GetDirectories(own.Folder["temp"]));
    }

    [Fact]
    public void APortThatCannotBeHadIsReported()
    {
        Put("in.nrrd", Phantom.Scene(8, 8));
        Run("view in.nrrd --no-open --port 65536").Failed(2, "--port");
        Run($"view in.nrrd --no-open --port {server.Address.Port}").Failed(1, "in use");
    }

    private async Task<float[]> GetPlane(string changes)
    {
        ViewServer.Answer answer = await server.Send("/api/plane", changes);
        Assert.True(answer.Status == OK, answer.Text);
        return MemoryMarshal.Cast<byte, float>(answer.Body).ToArray();
    }
}
