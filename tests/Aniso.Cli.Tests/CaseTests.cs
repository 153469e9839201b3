using System.Text.Json;
using Aniso.Formats;

namespace Aniso.Cli.Tests;

/// <summary>The results of ITK, of the paper's figures and of a separate implementation. See tests/cases/README.md.</summary>
public sealed class CaseTests : CommandTest
{
    /// <summary>Set by <see cref="VectorWidthTests"/>, which runs this class again with narrower vectors.</summary>
    public const string BitsVariable = "ANISO_TEST_VECTOR_BITS";

    private static readonly string Bundled = Repository.PathOf("tests/cases");

    public static TheoryData<string> BundledCases => [.. Names(Bundled)];

    public static TheoryData<string> OtherCases =>
        Repository.SharedOrNull("cases") is { } folder ? [.. Names(folder).Except(Names(Bundled))] : ["absent"];

    [Theory]
    [MemberData(nameof(BundledCases))]
    public void SyntheticCaseHolds(string name) => CheckCase(Bundled, name);

    [Theory]
    [MemberData(nameof(OtherCases))]
    public void CaseOnOtherPeoplesDataHolds(string name) => CheckCase(Repository.Shared("cases"), name);

    [Fact]
    public void SyntheticConductancesHold() => CheckConductances(Bundled);

    [Fact]
    public void ConductancesOfOtherPeoplesDataHold() => CheckConductances(Repository.Shared("cases"));

    private static JsonElement Load(string folder, string file) => JsonElement.Parse(File.ReadAllText(Path.Join(folder, file)));

    private static IEnumerable<string> Names(string folder) =>
        Load(folder, "cases.json").EnumerateArray().Select(entry => entry.GetProperty("name").GetString());

    private static void CheckConductances(string folder)
    {
        foreach (JsonProperty input in Load(folder, "conductance.json").EnumerateObject())
        {
            JsonElement found = JsonElement.Parse(Run(["conductance", Path.Join(folder, input.Name), "--json"]).Succeeded().Output);
            foreach (JsonProperty kappa in input.Value.EnumerateObject())
                Assert.Equal(kappa.Value.GetDouble(), found.GetProperty(kappa.Name).GetDouble(), 0.005 * kappa.Value.GetDouble());
        }
    }

    private void CheckCase(string folder, string name)
    {
        JsonElement entry = Load(folder, "cases.json").EnumerateArray().Single(e => e.GetProperty("name").GetString() == name);
        Run([
            entry.GetProperty("command").GetString(),
            .. entry.GetProperty("inputs").Deserialize<string[]>().Select(input => Path.Join(folder, input)),
            .. Split("out.nrrd --type float32 --report report.json"),
            .. entry.GetProperty("options").Deserialize<string[]>(),
        ]).Succeeded();
        Image expected = ImageFile.Read(Path.Join(folder, entry.GetProperty("expected").GetString()));
        Assert.InRange(Compare.Psnr(expected, Get("out.nrrd")), entry.GetProperty("min_psnr").GetDouble(), double.PositiveInfinity);
        if (Environment.GetEnvironmentVariable(BitsVariable) is { } bits)
            Assert.Equal(bits, GetJson("report.json").GetProperty("vector_bits").ToString());
    }
}
