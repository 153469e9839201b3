using System.Text.RegularExpressions;

namespace Aniso.Formats.Tests;

/// <summary>Each folder has a namespace of its own, so a file that uses another folder has to name it.</summary>
public class LayeringTests
{
    private static readonly string[] SharedFolders =
        ["Chunks", "Codecs", "Headers", "Messages", "Output", "Pictures", "Raw", "Samples", "Space", "Streams"];

    private static readonly string[] FormatFolders =
        ["Bmp", "Dicom", "Hdf5", "Jpeg", "MetaImage", "Mrc", "Nifti", "Npy", "Nrrd", "Png", "Slices", "Tiff", "Vtk", "Zarr"];

    private static readonly (string Folder, string File, string Code)[] Sources =
    [
        .. from file in Directory.GetFiles(Repository.PathOf("src/Aniso.Formats"), "*.cs", SearchOption.AllDirectories)
           let folder = Path.GetRelativePath(Repository.PathOf("src/Aniso.Formats"), Path.GetDirectoryName(file)).Split('/', '\\')[0]
           where folder is not ("bin" or "obj")
           select (folder, Path.GetFileName(file), Regex.Replace(File.ReadAllText(file), "//.*|\"[^\"\\n]*\"", "")),
    ];

    [Fact]
    public void EveryFolderIsSharedOrAFormat() =>
        Assert.Equal(SharedFolders.Concat(FormatFolders).Append(".").Order(), Sources.Select(source => source.Folder).Distinct().Order());

    [Fact]
    public void TypesAreInTheNamespaceOfTheirFolder() => Assert.Empty(
        from source in Sources
        where source.Folder != "." && !source.Code.Contains($"namespace Aniso.Formats.{source.Folder};")
            && !Regex.IsMatch(source.Code, "^public ", RegexOptions.Multiline)
        select source.File);

    [Fact]
    public void SharedFoldersKnowNoFormat() => Assert.Empty(Uses(SharedFolders, FormatFolders));

    [Fact]
    public void OnlyOneListKnowsAllFormats() =>
        Assert.Equal(FormatFolders.Select(format => $"./KnownFormats.cs uses {format}"), Uses(["."], FormatFolders));

    // DICOM and TIFF may hold JPEG data, and numbered slices may be the files of an OME-TIFF set.
    [Fact]
    public void FormatsAreIndependentUnlessOneHoldsTheOther() => Assert.Equal(
        ["Dicom uses Jpeg", "Slices uses Tiff", "Tiff uses Jpeg"],
        Uses(FormatFolders, FormatFolders).Select(use => Regex.Replace(use, @"/\S+", "")).Distinct().Order());

    private static IEnumerable<string> Uses(string[] users, string[] used) =>
        from source in Sources
        where users.Contains(source.Folder)
        from folder in used
        where folder != source.Folder && Regex.IsMatch(source.Code, $@"\bFormats\.{folder}\b|(?<![.\w]){folder}\.{folder.TrimEnd('s')}")
        select $"{source.Folder}/{source.File} uses {folder}";
}
