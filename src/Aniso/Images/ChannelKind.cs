namespace Aniso;

/// <summary>What an image's channels mean, apart from alpha.</summary>
public enum ChannelKind
{
    /// <summary>Grey, or independent measurements such as fluorescence channels.</summary>
    Intensity,

    /// <summary>Red, green and blue.</summary>
    Rgb,

    /// <summary>The components of a vector.</summary>
    Vector,

    /// <summary>A symmetric tensor, in the order xx xy yy, or xx xy xz yy yz zz.</summary>
    SymmetricTensor,
}
