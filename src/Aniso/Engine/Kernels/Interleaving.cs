namespace Aniso.Engine;

/// <summary>Moves one channel between interleaved pixels and a row of its own.</summary>
internal static class Interleaving
{
    [MethodImpl(Jit.Inline)]
    public static void Copy(Ptr source, int sourceStep, Ptr target, int targetStep, int count)
    {
        if (sourceStep == 1 && targetStep == 1)
            source.Span(count).CopyTo(target.Span(count));
        else
            CopyStrided(source, sourceStep, target, targetStep, count);
    }

    [MethodImpl(Jit.Hot)]
    private static void CopyStrided(Ptr source, nint sourceStep, Ptr target, nint targetStep, int count)
    {
        for (; count > 0; count--, source += sourceStep, target += targetStep)
            target[0] = source[0];
    }
}
