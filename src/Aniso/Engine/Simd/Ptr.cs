using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Aniso.Engine;

/// <summary>
/// An address in native memory, counted in floats. Access is unchecked: whoever lays out a buffer gives it the margins that its
/// kernels reach into.
/// </summary>
internal readonly unsafe struct Ptr
{
    public readonly float* Address;

    [MethodImpl(Jit.Inline)]
    public Ptr(float* address) => Address = address;

    public ref float this[nint index] { [MethodImpl(Jit.Inline)] get => ref Address[index]; }

    /// <summary>Memory for a table that lasts as long as the process, aligned to a cache line. It is not cleared.</summary>
    public static Ptr AllocateForGood(int length) => new((float*)NativeMemory.AlignedAlloc((nuint)length * sizeof(float), 64));

    [MethodImpl(Jit.Inline)]
    public static Ptr operator +(Ptr start, nint count) => new(start.Address + count);

    [MethodImpl(Jit.Inline)]
    public static nint operator -(Ptr a, Ptr b) => (nint)(a.Address - b.Address);

    [MethodImpl(Jit.Inline)]
    public static bool operator <(Ptr a, Ptr b) => a.Address < b.Address;

    [MethodImpl(Jit.Inline)]
    public static bool operator >(Ptr a, Ptr b) => a.Address > b.Address;

    [MethodImpl(Jit.Inline)]
    public Span<float> Span(int length) => new(Address, length);

    /// <summary>Starts to fetch a cache line that is needed soon. The address need not be valid.</summary>
    [MethodImpl(Jit.Inline)]
    public void Prefetch(nint index)
    {
        if (Sse.IsSupported)
            Sse.Prefetch1(Address + index);
    }

    /// <summary>The memory as an array of another type.</summary>
    [MethodImpl(Jit.Inline)]
    public ref T At<T>(nint index) where T : unmanaged => ref ((T*)Address)[index];

    [MethodImpl(Jit.Inline)]
    public Span<T> Span<T>(int length) where T : unmanaged => new(Address, length);
}
