using Aniso;

namespace Gallery;

/// <summary>A scene, and the degraded copy that the filters get.</summary>
internal sealed record Sample(Image Clean, Image Noisy);
