using Aniso.Formats.Headers;

namespace Aniso.Formats.Dicom;

/// <summary>Finds DICOM files by their content. Folders below count if a folder has no image of its own, or has a DICOMDIR.</summary>
internal static class DicomFolder
{
    private const int MaxDepth = 8, MaxProbes = 2000;

    public static bool HoldsDicom(string folder)
    {
        List<string> own = [.. Files(folder, 0)];
        if (own.Where(file => !IsPicture(file)).Take(MaxProbes).Any(IsDicom))
            return true;

        // A folder of numbered pictures is not taken for DICOM, even if a folder inside it holds some.
        return own.Count(IsPicture) < 2 && Files(folder, MaxDepth).Take(MaxProbes).Any(IsDicom);
    }

    public static List<Frame> ReadFrames(string folder, Action<string> warn)
    {
        List<DicomFile> files = ReadFiles(folder, 0, out List<string> others);
        if (files.Exists(file => file.IsDirectory) || !files.Exists(file => file.Frames.Count > 0))
            files = ReadFiles(folder, MaxDepth, out others);
        List<DicomFile> images = files.FindAll(file => file.Frames.Count > 0);
        if (images.Count == 0)
            throw new ImageFormatException(folder, "None of its DICOM files has pixel data: they are cut short, or are no images.");

        // A slice that was cut short can pass for a report or a stray file, and the volume would silently lack it.
        HashSet<string> classes = [.. images.Select(file => file.SopClass)];
        HashSet<string> endings = [.. images.Select(file => Path.GetExtension(file.Path))];
        HashSet<string> series = ["", .. images.Select(file => file.SeriesUid)];
        bool IsCut(DicomFile file) =>
            file.Frames.Count == 0 && series.Contains(file.SeriesUid) && (file.SopClass == "" || classes.Contains(file.SopClass));
        string? cut = files.Find(IsCut)?.Path ??
            others.Find(file => file.EndsWith(".dcm", StringComparison.OrdinalIgnoreCase));
        if (cut is not null)
            throw new ImageFormatException(cut, "This slice is cut short or has no pixel data. Copy it again, or move it away.");
        if (others.Find(file => endings.Contains(Path.GetExtension(file)) && IsBlank(file)) is { } empty)
            warn($"{HeaderText.Quote(Path.GetFileName(empty))} is empty and is left out. If it was a slice, copy it again.");
        return [.. images.SelectMany(file => file.Frames)];
    }

    private static List<DicomFile> ReadFiles(string folder, int depth, out List<string> others)
    {
        List<DicomFile> files = [];
        others = [];
        foreach (string path in Files(folder, depth).Order(StringComparer.Ordinal))
        {
            if (HasSignature(path))
                files.Add(DicomFile.Read(path, files.LastOrDefault()));
            else
                others.Add(path);
        }

        return files;
    }

    // Hidden files are skipped, such as the "._" twins that macOS leaves. Links to files are followed, links to folders are not.
    private static IEnumerable<string> Files(string folder, int depth)
    {
        IEnumerable<string> own = Directory.EnumerateFiles(folder, "*", new EnumerationOptions())
            .Where(file => Path.GetFileName(file)[0] != '.');
        var plainFolders = new EnumerationOptions { AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint };
        return depth == 0
            ? own
            : own.Concat(Directory.EnumerateDirectories(folder, "*", plainFolders).SelectMany(below => Files(below, depth - 1)));
    }

    /// <summary>A slice that was cut within its preamble has nothing but zeros.</summary>
    private static bool IsBlank(string file) =>
        new FileInfo(file).Length switch { 0 => true, <= 128 => !File.ReadAllBytes(file).ContainsAnyExcept((byte)0), _ => false };

    private static bool IsPicture(string file) =>
        Path.GetExtension(file).ToLowerInvariant() is ".tif" or ".tiff" or ".png" or ".jpg" or ".jpeg";

    private static bool IsDicom(string file)
    {
        try
        {
            return HasSignature(file);
        }
        catch (IOException)
        {
            return false;
        }
    }

    private static bool HasSignature(string file)
    {
        // A pipe has no length either, and opening one would wait for ever.
        if (new FileInfo(file).Length == 0)
            return false;
        using var input = new DicomInput(file);
        Span<byte> head = stackalloc byte[Signature.HeadBytes];
        return Signature.FindElements(head[..input.ReadSome(head)]) >= 0;
    }
}
