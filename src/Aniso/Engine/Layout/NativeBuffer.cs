using System.Runtime.InteropServices;

namespace Aniso.Engine;

/// <summary>Zeroed floats outside the managed heap, aligned to a cache line. There may be more than 2³¹.</summary>
internal sealed unsafe partial class NativeBuffer : IDisposable
{
    private const int CacheLine = 64, HugePage = 2 << 20;
    private const int ReadWrite = 3, PrivateAnonymous = 0x22, AdviseHugePages = 14;

    private static int live;

    private readonly nuint mappedBytes;
    private void* allocation;

    public NativeBuffer(long length)
    {
        Length = length;
        nuint bytes = (nuint)length * sizeof(float);

        // Faulting in 4 KB pages one by one can take a third of a run, so large buffers ask for huge pages.
        // Mapping them directly also hands the memory back at once, which a memory limit relies on.
        if (OperatingSystem.IsLinux() && bytes >= HugePage / 8)
        {
            mappedBytes = bytes + HugePage;
            allocation = Map(null, mappedBytes, ReadWrite, PrivateAnonymous, -1, 0);
            if ((nint)allocation == -1)
                throw new AnisoException(
                    $"The system refused {ByteSize.Format((long)bytes)} of memory. Set a memory limit, so that the job is streamed.",
                    new InsufficientMemoryException());
            Start = Align(HugePage);
            _ = Advise(Start.Address, bytes, AdviseHugePages);
        }
        else
        {
            allocation = NativeMemory.AllocZeroed(bytes + CacheLine);
            Start = Align(CacheLine);
        }

        Interlocked.Increment(ref live);
    }

    /// <summary>How many buffers have not been freed. Tests find leaks by it.</summary>
    public static int Live => live;

    public Ptr Start { get; }

    public long Length { get; }

    public void Dispose()
    {
        if (allocation is null)
            return;
        if (mappedBytes > 0)
            _ = Unmap(allocation, mappedBytes);
        else
            NativeMemory.Free(allocation);
        allocation = null;
        Interlocked.Decrement(ref live);
    }

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial void* Map(void* address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(void* address, nuint length);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* address, nuint length, int advice);

    private Ptr Align(nint boundary) => new((float*)(((nint)allocation + boundary - 1) & -boundary));
}
