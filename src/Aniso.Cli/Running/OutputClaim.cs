using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using Aniso.Cli.Parsing;
using Aniso.Formats;

namespace Aniso.Cli.Running;

/// <summary>
/// Refuses a call that a launcher started several times without --mpi, for one output. Ranks with an output each are fine, and only the
/// disk can tell the two apart: the first rank makes a hidden file beside its output, and any other that comes within a second marks it.
/// </summary>
internal static class OutputClaim
{
    private static readonly TimeSpan Wait = TimeSpan.FromSeconds(1), WaitForStragglers = TimeSpan.FromSeconds(5);

    /// <summary>An older claim is that of a process that was killed.</summary>
    private static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(30);

    public static void Check(Call call, Subcommand command)
    {
        Setting<string> target = call.Has(Shared.Into) ? Shared.Into : Shared.Out;
        if (!call.Has(target) || call.Has(Shared.Mpi) || MpiGroup.LaunchedProcesses is not (> 1 and int ranks))
            return;

        // A batch makes its folders itself, so the claim may have to lie further up.
        string output = call.Path(target), full = Path.GetFullPath(Path.TrimEndingDirectorySeparator(output));
        string? folder = Path.GetDirectoryName(full);
        while (folder is not null && !Directory.Exists(folder))
            folder = Path.GetDirectoryName(folder);
        if (folder is null or "/dev")
            return;

        // Ranks may fill one folder from different inputs.
        bool isFolder = target == Shared.Into || ImageFile.GetExtension(output) is null;
        IEnumerable<string> inputs = isFolder ? call.Files.Where(file => file != output) : [];
        string key = string.Join('\n', [Path.GetRelativePath(folder, full), .. inputs]);
        string claim = Path.Join(folder, $".aniso-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)))[..16]}.claim");
        if (!IsContested(claim, ranks, call.CancellationToken))
            return;
        string remedy = target == Shared.Into ? "Start only one, or give each its own files"
            : command.Settings.Contains(Shared.Mpi) ? $"Give {Shared.Mpi} to share the job among them, or give each its own output"
            : "Start only one, or give each its own output";
        throw new UsageException($"{ranks} processes were started, and several would write {output}. {remedy}.");
    }

    private static bool IsContested(string claim, int ranks, CancellationToken cancellationToken)
    {
        try
        {
            if (File.Exists(claim) && DateTime.UtcNow - File.GetLastWriteTimeUtc(claim) > Lifetime)
                File.Delete(claim);
            Open(claim, FileMode.CreateNew).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A folder that cannot be written is refused later, in better words.
            if (!TryMark(claim))
                return false;

            // A launcher may kill the job once a rank has failed, so the first gets time to remove its file.
            WaitUntil(() => !File.Exists(claim), Wait + WaitForStragglers, cancellationToken);
            return true;
        }

        try
        {
            if (!WaitUntil(() => CountMarks(claim) > 0, Wait, cancellationToken))
                return false;
            WaitUntil(() => CountMarks(claim) >= ranks - 1, WaitForStragglers, cancellationToken);
            return true;
        }
        finally
        {
            File.Delete(claim);
        }
    }

    private static FileStream Open(string claim, FileMode mode) =>
        new(claim, mode, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, 0);

    private static bool TryMark(string claim)
    {
        try
        {
            using FileStream file = Open(claim, FileMode.Open);
            file.Seek(0, SeekOrigin.End);
            file.WriteByte(0);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    // Opening it makes a network file system ask its server for the length.
    private static long CountMarks(string claim)
    {
        using FileStream file = Open(claim, FileMode.OpenOrCreate);
        return file.Length;
    }

    private static bool WaitUntil(Func<bool> condition, TimeSpan patience, CancellationToken cancellationToken)
    {
        for (long start = Stopwatch.GetTimestamp(); !condition(); Thread.Sleep(20))
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (Stopwatch.GetElapsedTime(start) > patience)
                return false;
        }

        return true;
    }
}
