namespace Aniso.Engine;

/// <summary>
/// An integer offset (x, y, z) as the one integer x + 2¹⁰y + 2²⁰z. The packing is linear, so offsets add and negate in one operation.
/// </summary>
internal static class PackedOffset
{
    public const int X = 1, Y = 1 << 10, Z = 1 << 20;

    /// <summary>The offset (1, 1, 1), which has a 1 in each of the three 10-bit fields.</summary>
    public const int Ones = X + Y + Z;

    /// <summary>The furthest that an offset may reach along an axis. Only condition numbers above 2¹⁸ ask for more.</summary>
    public const int Reach = 255;

    /// <summary>Added to an offset, this makes every field positive; a field's top bit then says that it was not negative.</summary>
    public const int Bias = 512 * Ones;

    /// <summary>Only the low 30 bits of the offset count.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Unpack<V>(V offset, out V x, out V y, out V z) where V : struct, ILanes<V>
    {
        V biased = V.IntAdd(offset, V.Int(Bias)), field = V.Int(1023), bias = V.Int(512);
        x = V.IntSubtract(biased & field, bias);
        y = V.IntSubtract(V.ShiftRight(biased, 10) & field, bias);
        z = V.IntSubtract(V.ShiftRight(biased, 20) & field, bias);
    }
}
