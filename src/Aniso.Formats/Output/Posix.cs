using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Aniso.Formats.Output;

/// <summary>The few system calls that .NET does not offer. Each says so where the system lacks it, and the caller does without.</summary>
internal static class Posix
{
    private const int CurrentFolder = -100, BasicStatus = 0x7ff, InputOutputError = 5, NoSpace = 28;

    /// <summary>Linux's statx, with links followed. Unlike stat, its layout is the same on every processor.</summary>
    public static Statx? GetStatus(string path)
    {
        Statx status = default;
        return OperatingSystem.IsLinux() && Call(() => statx(CurrentFolder, Name(path), 0, BasicStatus, out status)) == 0 ? status : null;
    }

    /// <summary>Gives a file a second name, if the file system has hard links.</summary>
    public static bool TryLink(string path, string second) => Call(() => link(Name(path), Name(second))) == 0;

    /// <summary>Only root may give a file away; others can still hand it to a group of theirs.</summary>
    public static void TrySetOwner(string path, uint user, uint group)
    {
        if (Call(() => chown(Name(path), user, group)) != 0)
            Call(() => chown(Name(path), uint.MaxValue, group));
    }

    /// <summary>Flushes a folder's list of names to the disk. Many file systems cannot, which is no error.</summary>
    public static void FlushFolder(string path)
    {
        int descriptor = Call(() => open(Name(path), 0));
        if (descriptor < 0)
            return;
        int error = fsync(descriptor) == 0 ? 0 : Marshal.GetLastPInvokeError();
        _ = close(descriptor);
        if (error is InputOutputError or NoSpace)
            throw new IOException(Marshal.GetPInvokeErrorMessage(error));
    }

    /// <summary>Lets the disk begin with the start of a file, so that a later flush has less to wait for. It is only a hint.</summary>
    public static void BeginFlush(SafeFileHandle file, long length)
    {
        // A page that is still being written to would go to the disk twice.
        const int PageBytes = 1 << 16, Write = 2;
        if (OperatingSystem.IsLinux() && Environment.Is64BitProcess)
            Call(() => sync_file_range((int)file.DangerousGetHandle(), 0, length & -PageBytes, Write));
    }

    private static int Call(Func<int> function)
    {
        try
        {
            return OperatingSystem.IsWindows() ? -1 : function();
        }
        catch (Exception error) when (error is DllNotFoundException or EntryPointNotFoundException)
        {
            return -1;
        }
    }

    private static byte[] Name(string path) => Encoding.UTF8.GetBytes(path + '\0');

    [DllImport("libc")]
    private static extern int statx(int folder, byte[] path, int flags, uint mask, out Statx status);

    [DllImport("libc")]
    private static extern int link(byte[] path, byte[] second);

    [DllImport("libc")]
    private static extern int chown(byte[] path, uint user, uint group);

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern int fsync(int descriptor);

    [DllImport("libc")]
    private static extern int sync_file_range(int descriptor, long offset, long length, uint flags);

    [DllImport("libc")]
    private static extern int close(int descriptor);

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    public struct Statx
    {
        [FieldOffset(16)] public uint Links;
        [FieldOffset(20)] public uint User;
        [FieldOffset(24)] public uint Group;
        [FieldOffset(28)] public ushort Mode;
        [FieldOffset(32)] public ulong Inode;
        [FieldOffset(136)] public ulong Device;
    }
}
