using Aniso;
using static Gallery.Montage;

namespace Gallery;

/// <summary>One page for each demonstration.</summary>
internal static class Demonstrations
{
    public static Image BeforeAndAfter(Sample head, Sample cartoon)
    {
        Image Pair(Sample sample, Func<Image, Image> show) => Row(
            show(sample.Noisy).Label(Score("noisy", sample, sample.Noisy)),
            Show(Denoiser.Apply(sample.Noisy).Image, sample, show));
        static Image Show(Image result, Sample sample, Func<Image, Image> show) => show(result).Label(Score("aniso denoise", sample, result));
        return Column(
            Pair(head, volume => volume.Slice(43).Window(0, 680).Zoom(4)),
            Pair(cartoon, picture => picture));
    }

    /// <summary>A label with the PSNR of a result, which is printed too.</summary>
    private static string Score(string name, Sample sample, Image result)
    {
        string label = $"{name}, {Pixels.Psnr(sample.Clean, result):F1} dB";
        Console.WriteLine($"  {label}");
        return label;
    }
}
