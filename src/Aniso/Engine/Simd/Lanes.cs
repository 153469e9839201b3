using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Aniso.Engine;

/// <summary>Work that is written for any vector width.</summary>
internal interface ILanesTask<out TResult>
{
    TResult Run<V>() where V : struct, ILanes<V>;
}

/// <summary>The one place where the vector width is chosen.</summary>
internal static class Lanes
{
    /// <summary>The lanes of the widest vector. Rows are padded to a multiple of it, so their layout is the same at every width.</summary>
    public const int Widest = 16;

    /// <summary>The widest vectors of this processor, in bits.</summary>
    public static int AvailableBits => Vector512.IsHardwareAccelerated && Avx512F.IsSupported ? 512 : Avx2.IsSupported ? 256 : 128;

    [MethodImpl(Jit.Inline)]
    public static int RoundUp(int count) => (count + Widest - 1) & -Widest;

    /// <summary>A number with only bit <paramref name="position"/> set if any lane is set, and else 0. It needs no branch.</summary>
    [MethodImpl(Jit.Inline)]
    public static ulong BitIfAny(uint lanes, int position) => (ulong)Unsafe.BitCast<bool, byte>(lanes != 0) << position;

    public static TResult Run<TTask, TResult>(int bits, TTask task) where TTask : struct, ILanesTask<TResult> => bits switch
    {
        512 => task.Run<Lanes512>(),
        256 => task.Run<Lanes256>(),
        _ => task.Run<Lanes128>(),
    };
}
