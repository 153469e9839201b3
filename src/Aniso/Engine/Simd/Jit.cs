namespace Aniso.Engine;

/// <summary>What the kernels ask of the compiler.</summary>
internal static class Jit
{
    /// <summary>
    /// For an operation on lanes. The compiler stops inlining after some 200 of them in one method, so keep each loop over a row small.
    /// </summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For a loop over a row: optimised at its first call, whatever the host's tiering settings.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
