namespace Aniso.Browser.Tests;

/// <summary>How a scan lies on the screen.</summary>
public sealed class AnatomyTests(Desktop desktop) : PageTest(desktop)
{
    // As in 3D Slicer: the letters at the left, right, top and bottom.
    private static readonly (string Cut, string Edges)[] Radiological = [("Axial", "RLAP"), ("Coronal", "RLSI"), ("Sagittal", "APSI")];

    /// <summary>The letters say where x, y and z point. Each voxel's value says where it is, so the pixels are checked too.</summary>
    [Theory]
    [InlineData("RAS", "scan.nii")]
    [InlineData("PIL", "scan.nii")]
    [InlineData("SLA", "scan.nrrd")]
    public async Task AScanLiesAsRadiologistsExpectHoweverItIsStored(string stored, string name)
    {
        Xyz[] axes = [.. stored.Select(ToVector)];
        var info = new ImageInfo(12, 12, 12) { Geometry = new() { Spacing = new(1, 1, 1), Directions = new(axes[0], axes[1], axes[2]) } };
        using var viewer = new Viewer(name, Phantom.Draw(info, (x, y, z, _) =>
            1000 + (x - 5.5) * Brightening(axes[0]) + (y - 5.5) * Brightening(axes[1]) + (z - 5.5) * Brightening(axes[2])));
        await Open(viewer);
        await Expect(Page.GetByLabel("Axial")).ToBeCheckedAsync();
        await Type("#window", "200");
        await Type("#level", "1000");
        await this["#split"].PressAsync("End");
        foreach ((string cut, string edges) in Radiological)
        {
            await Page.GetByLabel(cut).CheckAsync();
            Assert.Equal(edges, await ReadEdges());

            // Half of the picture's side is 6 voxels, and the window makes 255 of 200.
            int middle = (await ColourAt(-0.2, -0.2))[0];
            Assert.Equal(6 * 1.275 * Brightening(ToVector(edges[1])), (await ColourAt(0.3, -0.2))[0] - middle, 1.5);
            Assert.Equal(6 * 1.275 * Brightening(ToVector(edges[3])), (await ColourAt(-0.2, 0.3))[0] - middle, 1.5);
        }
    }

    [Fact]
    public async Task TheReadoutSaysWhereInTheBodyAndTheSidesCanBeSwapped()
    {
        await Open(Desktop.Scan);
        double[] pixel = await PointAt(-0.3, -0.3);
        await Expect(this["#in-body"]).ToHaveTextAsync($"R {2 * pixel[0]}, A {2 * pixel[1]}, S 32 mm");
        await this["#neurological"].CheckAsync();
        Assert.Equal("LRAP", await ReadEdges());
        Assert.Equal(pixel[..3], (await PointAt(0.3, -0.3))[..3]);
    }

    [Fact]
    public async Task AnImageWithoutAnOrientationGetsNoLetters()
    {
        await Open(Desktop.Stack);
        Assert.Empty(await ReadEdges());
        await Expect(Page.GetByLabel("xy")).ToBeCheckedAsync();
    }

    private static Xyz ToVector(char letter) => new(
        "R L".IndexOf(letter) is >= 0 and int x ? x - 1 : 0,
        "A P".IndexOf(letter) is >= 0 and int y ? y - 1 : 0,
        "I S".IndexOf(letter) is >= 0 and int z ? z - 1 : 0);

    private static double Brightening(Xyz step) => 2 * step.X + 4 * step.Y + 7 * step.Z;

    private async Task<string> ReadEdges() => string.Concat(await this[".edge"].AllTextContentsAsync());
}
