using System.Text.Json;

namespace Aniso.Cli.Tests;

/// <summary>The licences of the packages that the tool bundles ask that their notices travel with it.</summary>
public sealed class NoticeTests
{
    [Fact]
    public void EveryBundledPackageHasItsNotice()
    {
        JsonElement assets = JsonElement.Parse(File.ReadAllText(Repository.PathOf("src/Aniso.Cli/obj/project.assets.json")));
        string[] bundled = [.. assets.GetProperty("targets").EnumerateObject().SelectMany(target => target.Value.EnumerateObject())
            .Where(package => package.Value.GetProperty("type").GetString() == "package")
            .Where(package => package.Value.TryGetProperty("runtime", out _) || package.Value.TryGetProperty("runtimeTargets", out _))
            .Select(package => package.Name.Split('/')[0])];
        Assert.Contains("Spectre.Console", bundled);

        string[] notices = File.ReadAllText(Repository.PathOf("THIRD-PARTY-NOTICES.txt")).Split(new string('=', 78));
        Assert.All(bundled, name =>
        {
            string notice = Assert.Single(notices, text => text.Contains($"\nPackage: {name}\n"));
            Assert.Contains("Copyright", notice);
            Assert.Contains("AS IS", notice);
        });
    }
}
