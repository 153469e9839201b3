namespace Aniso.Engine;

/// <summary>The byte shuffles that pack and unpack each set of up to eight lanes. Only AVX-512 has instructions for that.</summary>
internal static class LaneShuffles
{
    private const int Sets = 256, UnpackingFloats = 8, PackingFloats = 4;
    private const byte Zero = 0x80;

    /// <summary>Kernels read this once, before their loop, since each use of a static field may check that it is initialised.</summary>
    public static readonly Ptr Table = Tabulate();

    [MethodImpl(Jit.Inline)]
    public static Ptr Unpacking(Ptr table, uint lanes) => table + (nint)(byte)lanes * UnpackingFloats;

    [MethodImpl(Jit.Inline)]
    public static Ptr Packing(Ptr table, uint lanes) => table + (Sets * UnpackingFloats + (nint)(byte)lanes * PackingFloats);

    private static Ptr Tabulate()
    {
        const int Floats = Sets * (UnpackingFloats + PackingFloats);
        Ptr table = Ptr.AllocateForGood(Floats);
        table.Span<byte>(Floats * sizeof(float)).Fill(Zero);
        for (uint lanes = 0; lanes < Sets; lanes++)
        {
            for (int lane = 0, place = 0; lane < 8; lane++)
            {
                for (int half = 0; half < 2 && (lanes >> lane & 1) != 0; half++, place++)
                {
                    Unpacking(table, lanes).At<byte>(4 * lane + half) = (byte)place;
                    Packing(table, lanes).At<byte>(place) = (byte)(2 * lane + half);
                }
            }
        }

        return table;
    }
}
