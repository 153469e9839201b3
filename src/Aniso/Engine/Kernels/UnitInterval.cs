using System.Numerics;

namespace Aniso.Engine;

/// <summary>Checks what a user's formula returns.</summary>
internal static class UnitInterval<V> where V : struct, ILanes<V>
{
    /// <summary>The index of the first value that is NaN or, beyond rounding, outside 0 to 1; or −1.</summary>
    [MethodImpl(Jit.Hot)]
    public static int FindOutside(Ptr row, int length)
    {
        for (int i = 0; i < length; i += V.Count)
        {
            V value = V.Load(row, i);
            int lane = BitOperations.TrailingZeroCount(~V.Bits((value > -1e-6f) & (value < 1.000001f)));
            if (lane < V.Count)
                return i + lane;
        }

        return -1;
    }
}
