using Aniso.Formats.Codecs;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Zarr;

/// <summary>A store in a zip archive. Its files have the paths that they would have if the archive were a folder.</summary>
internal sealed class ZipStore : Store
{
    private const int EntryBytes = 200;

    private readonly string path;
    private readonly Dictionary<string, ZipMember> files = [];
    private readonly Dictionary<string, List<string>> subfolders = [];
    private ZipMember? unpacked;
    private byte[] contents = [];

    public ZipStore(string path)
    {
        using var archive = new InputFile(this.path = path);
        subfolders[Root = Path.GetFullPath(path)] = [];
        foreach (ZipMember member in ZipDirectory.Read(archive).Values.Where(member => !member.Name.EndsWith('/')))
        {
            // The Finder adds a folder of its own to the archives that it makes.
            string[] parts = [.. member.Name.Split('/').Where(part => part is not ("" or "."))];
            if (parts is [] or ["__MACOSX", ..] or { Length: > 64 })
                continue;
            string folder = Root;
            foreach (string part in parts[..^1])
            {
                List<string> siblings = subfolders[folder];
                if (subfolders.TryAdd(folder = Path.Join(folder, part), []))
                    siblings.Add(folder);
            }

            files[Path.Join(folder, parts[^1])] = member;
        }

        // Zipping a folder puts its name before all that is in it.
        while (!ZarrNode.Exists(this, Root) && subfolders[Root] is [string only])
            Root = only;
        if (!ZarrNode.Exists(this, Root) && !subfolders[Root].Exists(folder => ZarrNode.Exists(this, folder)))
            throw new InvalidDataException("This zip archive holds no Zarr store. Unpack it, and open what is in it.");
    }

    /// <summary>The outermost array or group.</summary>
    public string Root { get; }

    public override long BufferBytes => files.Keys.Sum(file => EntryBytes + 4L * file.Length);

    public override bool HasFile(string file) => files.ContainsKey(file);

    public override bool HasFolder(string folder) => subfolders.ContainsKey(folder);

    public override string? ResolveLink(string folder) => null;

    public override IEnumerable<string> ListFolders(string folder, bool withLinks) => subfolders[folder];

    public override IEnumerable<string> ListFiles(string folder, int depth) => files.Keys.Where(file =>
        file.StartsWith(folder + Path.DirectorySeparatorChar, StringComparison.Ordinal) && !Path.GetFileName(file).StartsWith('.'));

    public override ByteRange? Open(string file, long most, bool inParts = false)
    {
        // Version 3 has a slash in its keys on every system.
        if (!files.TryGetValue(file.Replace('/', Path.DirectorySeparatorChar), out ZipMember? member))
            return null;
        using var archive = new InputFile(path);
        long start = member.Locate(archive);
        if (inParts && member.IsStored)
            return new ByteRange(OpenFile(path), start, member.Length);
        if (member.Length > most)
            throw new ImageFormatException(path, $"{Headers.HeaderText.Quote(member.Name)} is larger than it can be. Unpack the archive.");

        // The chunks of a compressed shard are asked for one after another.
        if (unpacked != member)
        {
            unpacked = null;
            using var decoder = new StreamDecoder(archive, member.Open(archive));
            decoder.Read(ReusedBuffer.Reserve(ref contents, (int)member.Length));
            unpacked = member;
        }

        return new ByteRange(new MemoryStream(contents, 0, (int)member.Length), 0, member.Length);
    }

    public override long GetFileBytes(string folder, long most, bool inParts) => ListFiles(folder, depth: 0).Select(file => files[file])
        .Where(member => !inParts || !member.IsStored).Max(member => Math.Min(member.Length, most) + (long?)member.DecoderBytes) ?? 0;
}
