using Aniso;

namespace Gallery;

/// <summary>A scene, and the degraded copy that the filters get.</summary>
internal sealed record Sample(Image Clean, Image Noisy)
{
    /// <summary>A scene with Gaussian noise of this deviation.</summary>
    public static Sample Of(Image clean, double noise) => new(clean, clean.WithNoise(noise));
}
