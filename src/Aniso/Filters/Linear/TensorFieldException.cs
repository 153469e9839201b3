namespace Aniso;

/// <summary>A tensor field does not fit its image, or holds a tensor that is not positive definite.</summary>
public sealed class TensorFieldException : AnisoException
{
    internal TensorFieldException(string message)
        : base(message)
    {
    }
}
