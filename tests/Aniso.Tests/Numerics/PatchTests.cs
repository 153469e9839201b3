using Aniso.Engine;
using Aniso.Filters;
using Aniso.Tests.Twin;

namespace Aniso.Tests.Numerics;

/// <summary>The stages around the diffusion, against their twins and formulas.</summary>
public sealed class PatchTests
{
    [Theory]
    [InlineData(43, 37, 1, "sd=1", 25)]
    [InlineData(101, 12, 1, "sd=1:blur=0.6,0.8,0", 25)]
    [InlineData(30, 21, 1, "sd=1", 300)]
    [InlineData(60, 5, 1, "sd=1", 25)]
    [InlineData(9, 1, 1, "sd=1", 25)]
    [InlineData(15, 13, 11, "sd=1", 25)]
    [InlineData(12, 10, 9, "sd=1:blur=0.5,0.5,0.7", 25)]
    [InlineData(21, 17, 3, "sd=1", 25)]
    public void ThePatchStageMatchesItsTwin(int width, int height, int depth, string model, double contrast)
    {
        Image image = Phantom.Scene(width, height, depth, seed: width).Map(u => contrast * u);
        var options = new DiffusionOptions { NoiseModel = NoiseModel.Parse(model), Adimensionize = false, Lambda = 0.1, Time = 2 };
        ChannelNoise noise = options.NoiseModel.All.Single();
        Grid grid = Volume.Split(image, null, null, slices: false, flatten: true)[0].Grid;
        foreach (int bits in Runs.Widths)
        {
            double[,,] y = ToArray(image), x = ToArray(options.At(bits).Apply(image).Image);
            if (depth == 1 && height >= 8)
                x = PatchTwin.MixCosines(y, x, noise.GetSpectrum(), noise.IsWhite ? 0.75 : 0.3);
            foreach (PatchSetting setting in PatchSetting.For(Box.Of(grid), grid, noise, strength: 1))
                x = PatchTwin.Pass(y, x, setting, noise.Blur);
            (double min, double max) = (image.Min(), image.Max());
            Image expected = Phantom.Draw(image.Info, (i, j, k, _) => Math.Clamp(x[i, j, k], min, max));

            // In deviations of the noise. Rounding may swap the last patch of a group for the next, which shows in single pixels.
            Image result = (options with { Patches = 1 }).At(bits).Apply(image).Image;
            Assert.InRange(Compare.Rms(expected, result), 0, contrast > 100 ? 0.02 : 0.002);
        }
    }

    [Fact]
    public void ALatticeIsSymmetricAndLeavesNoGap()
    {
        foreach ((int last, int step, _) in PatchTwin.Points(70, 9, 1).Where(pair => pair.Y > 0))
        {
            int[] at = Box.Lattice(last, step);
            Assert.Equal((0, last), (at[0], at[^1]));
            Assert.Equal(at, at.Reverse().Select(position => last - position));
            Assert.All(at.Zip(at.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 1, step));
        }
    }

    [Theory]
    [InlineData(0.7)]
    [InlineData(2)]
    [InlineData(9)]
    [InlineData(30)]
    public void TheRicianMeanIsInverted(double signal)
    {
        Image magnitudes = new Image(new ImageInfo(1000, 400)).Map(_ => signal).WithRicianNoise(1);
        double mean = magnitudes.Mean();
        Assert.Equal(signal, Rice.SignalOf(mean), 0.015);
        Assert.Equal(Math.Pow(Compare.Rms(magnitudes.Map(_ => mean), magnitudes), 2), Rice.VarianceAt(mean), 0.02);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(4)]
    [InlineData(60)]
    public void AnscombesRootHasUnitNoiseAndAnUnbiasedInverse(double count)
    {
        ChannelNoise[] noise = [new(1) { Photons = new PhotonNoise(2, -20) }];
        Image roots = new Image(new ImageInfo(500, 200)).Map(_ => 1).WithPhotons(count).Map(u => 10 + 2 * count * u);
        Stabiliser.Apply(noise, _ => roots.Samples.Span);
        float[] mean = [(float)roots.Mean()];
        Assert.InRange(Compare.Rms(roots.Map(_ => mean[0]), roots), count < 1 ? 0.6 : 0.98, 1.02);
        Stabiliser.Undo(noise, _ => mean);
        Assert.Equal(10 + 2 * count, mean[0], 0.03 * Math.Sqrt(1 + count));
    }

    private static double[,,] ToArray(Image image)
    {
        double[,,] array = new double[image.Info.Width, image.Info.Height, image.Info.Depth];
        foreach ((int x, int y, int z) in PatchTwin.Points(image.Info.Width, image.Info.Height, image.Info.Depth))
            array[x, y, z] = image[x, y, z];
        return array;
    }
}
