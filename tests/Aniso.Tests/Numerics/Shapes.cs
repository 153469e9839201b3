namespace Aniso.Tests.Numerics;

/// <summary>Sizes that fall awkwardly on vectors, segments and bands.</summary>
internal static class Shapes
{
    public static TheoryData<int, int, int> Flat =>
    [
        .. Enumerable.Range(1, 40).Select(width => (width, 2 + width * 7 % 19, 1)),
        (23, 1, 1), (255, 9, 1), (256, 7, 1), (257, 8, 1), (511, 5, 1), (512, 6, 1), (513, 4, 1), (1030, 3, 1), (37, 230, 1),
    ];

    /// <summary>The last three have several bands.</summary>
    public static TheoryData<int, int, int> Solid =>
    [
        .. Enumerable.Range(2, 39).Select(width => (width, 3 + width * 5 % 7, 3 + width * 3 % 5)),
        (9, 8, 40), (255, 4, 3), (256, 3, 4), (512, 3, 3), (257, 25, 3), (5, 400, 4), (17, 390, 3),
    ];

    /// <summary>A noisy image with one to four channels, and unequal spacing in two cases of three.</summary>
    public static (Image Image, Random Random) Draw(int width, int height, int depth)
    {
        var random = new Random(width + 1000 * height + 77 * depth);
        Image image = Phantom.Scene(width, height, depth, random.Pick(1, 1, 2, 3, 4), seed: random.Next());
        double Spacing() => 0.6 + 1.2 * random.NextDouble();
        return (random.Next(3) == 0 ? image : image.WithSpacing(Spacing(), Spacing(), Spacing()), random);
    }

    public static T Pick<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];
}
