using System.Xml;
using System.Xml.Linq;

namespace Aniso.Formats.Tiff;

/// <summary>Finds the files that a file's OME-XML names.</summary>
internal sealed class OmeSet(TiffFile file)
{
    private const int MaxCompanionBytes = 1 << 26;

    /// <summary>A UUID element for each file that holds pages.</summary>
    public static List<XElement> ListNamed(XElement root) =>
        [.. root.Descendants().Where(element => element.Name.LocalName == "UUID").DistinctBy(element => element.Text("FileName"))];

    /// <summary>The other files of the set that the file belongs to, for all of its series.</summary>
    public string[] ListOthers()
    {
        string xml = ReadDescription(file);
        try
        {
            return xml.Contains("FileName", StringComparison.Ordinal) || xml.Contains("MetadataFile", StringComparison.Ordinal)
                ? ListOthers(OmeXml.ParseOrMend(xml).Root)
                : [];
        }
        catch (XmlException)
        {
            return []; // The reader sets such XML aside, and reads this file alone.
        }
    }

    /// <summary>A file that was renamed is still known by its identifier.</summary>
    public string FindFile(XElement? uuid, string? ownId) =>
        uuid is null || uuid.Value.Trim() == ownId || uuid.Text("FileName") is not { } name ? file.Path : FindSibling(name);

    public string ReadCompanion(string name)
    {
        string path = FindSibling(name);
        if (!path.EndsWith(".ome", StringComparison.OrdinalIgnoreCase) && !path.EndsWith(".xml", StringComparison.OrdinalIgnoreCase))
        {
            using var master = new TiffFile(path);
            return ReadDescription(master);
        }

        return new FileInfo(path).Length <= MaxCompanionBytes ? File.ReadAllText(path)
            : throw file.Unsupported($"OME-XML of more than {MaxCompanionBytes >> 20} MB");
    }

    private static string ReadDescription(TiffFile holder) => holder.GetDirectories().First().Find(Tag.ImageDescription)?.GetText() ?? "";

    private string[] ListOthers(XElement root)
    {
        string? ownId = root.Text("UUID");
        List<string> paths = [];
        if (root.Child("BinaryOnly")?.Text("MetadataFile") is { } companion)
        {
            paths.Add(FindSibling(companion));
            root = OmeXml.ParseOrMend(ReadCompanion(companion)).Root;
        }

        List<XElement> named = ListNamed(root);
        if (ownId is not null || named.Count > 1)
            paths.AddRange(named.Where(e => e.Value.Trim() != ownId).Select(e => e.Text("FileName")).OfType<string>().Select(GetSibling));
        return [.. paths.Where(path => path != file.Path && File.Exists(path))];
    }

    /// <summary>Only the name counts, so a description cannot lead out of the file's folder.</summary>
    private string GetSibling(string name)
    {
        name = name[(name.AsSpan().LastIndexOfAny('/', '\\') + 1)..];
        return name == Path.GetFileName(file.Path) ? file.Path : Path.Join(Path.GetDirectoryName(file.Path), name);
    }

    private string FindSibling(string name) => GetSibling(name) is var path && File.Exists(path) ? path : throw new ImageFormatException(
        file.Path, $"It is part of an OME-TIFF set whose file {Path.GetFileName(path)} is missing. Put that beside it.");
}
