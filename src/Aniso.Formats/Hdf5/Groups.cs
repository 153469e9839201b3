using Aniso.Formats.Headers;

namespace Aniso.Formats.Hdf5;

/// <summary>A name in a group. It leads to an object's header, or to a path in this file or another.</summary>
internal sealed record Link(string Name, long Address, string? Target = null, string? TargetFile = null);

/// <summary>Finds objects in the hierarchy of groups.</summary>
internal static class Groups
{
    private const int MostLinks = 200_000, MostRedirections = 16, MostLevels = 64;

    /// <summary>Every link in the file, named by its whole path, with its object's header unless it leads to a path.</summary>
    public static IEnumerable<(Link Link, ObjectHeader? Header)> Walk(Hdf5File file)
    {
        Queue<(string Path, long Address, int Level)> groups = new([("", file.Root, 0)]);
        HashSet<long> seen = [file.Root];
        int count = 0;
        while (groups.TryDequeue(out (string Path, long Address, int Level) group))
        {
            IEnumerable<Link> links = ReadLinks(new ObjectHeader(file, group.Address)).Take(MostLinks + 1);
            foreach (Link link in links.OrderBy(link => link.Name.Length).ThenBy(link => link.Name, StringComparer.Ordinal))
            {
                if (++count > MostLinks || group.Level > MostLevels)
                    throw new InvalidDataException($"It has too many objects to list. Name one with {Messages.Mention.Series("/PATH")}.");
                if (link.Target is null && !seen.Add(link.Address))
                    continue;
                string path = $"{group.Path}/{link.Name}";
                ObjectHeader? header = link.Target is null ? new ObjectHeader(file, link.Address) : null;
                if (header is { IsDataset: false })
                    groups.Enqueue((path, link.Address, group.Level + 1));
                yield return (link with { Name = path }, header);
            }
        }
    }

    /// <summary>The object at a path, through any soft links; null if there is none.</summary>
    public static ObjectHeader? Find(Hdf5File file, string path)
    {
        var current = new ObjectHeader(file, file.Root);
        Stack<string> names = new(Split(path).Reverse());
        for (int redirections = 0; names.TryPop(out string? name);)
        {
            Link? link = ReadLinks(current).FirstOrDefault(link => link.Name == name);
            if (link is null || redirections > MostRedirections)
                return null;
            if (link.TargetFile is not null)
                throw LeadsAway(link with { Name = path });
            if (link.Target is null)
            {
                current = new ObjectHeader(file, link.Address);
                continue;
            }

            redirections++;
            foreach (string part in Split(link.Target).Reverse())
                names.Push(part);
            current = link.Target.StartsWith('/') ? new ObjectHeader(file, file.Root) : current;
        }

        return current;
    }

    public static IEnumerable<string> Split(string path) => path.Split('/').Where(name => name is not ("" or "."));

    public static InvalidDataException LeadsAway(Link link) =>
        new($"{HeaderText.Quote(link.Name)} is a link to the file {HeaderText.Quote(link.TargetFile!)}. Open that file instead.");

    private static IEnumerable<Link> ReadLinks(ObjectHeader group) => group.Find(Message.SymbolTable) is { } table
        ? ReadSymbols(group.File, table.Address(), table.Address())
        : group.FindAll(Message.Link).Concat(group.FindInHeap(Message.LinkInfo)).Select(ReadLink);

    private static Link ReadLink(Fields fields)
    {
        const int Hard = 0, Soft = 1;
        int flags = fields.Skip(1).Byte(), kind = (flags & 8) != 0 ? fields.Byte() : Hard;

        // The order of creation and the character set are optional.
        fields.Skip(((flags & 4) != 0 ? 8 : 0) + ((flags & 16) != 0 ? 1 : 0));
        string name = fields.Text(fields.Number(1 << (flags & 3)));
        if (kind == Hard)
            return new Link(name, fields.Address());
        int length = fields.UInt16();
        return kind == Soft
            ? new Link(name, Fields.Undefined, fields.Text(length))
            : new Link(name, Fields.Undefined, Target: "", fields.Skip(1).Text(length - 1));
    }

    /// <summary>The links of a group in the form before HDF5 1.8: a tree of symbol nodes, with the names in a heap.</summary>
    private static IEnumerable<Link> ReadSymbols(Hdf5File file, long tree, long heapAddress)
    {
        const int SoftLinkEntry = 2, LongestName = 4096;
        Fields heap = file.Read(heapAddress, 8 + 2 * file.LengthBytes + file.AddressBytes, "HEAP").Skip(4);
        long length = heap.Length();
        Fields names = file.Read(heap.Skip(file.LengthBytes).Address(), length);
        int entryBytes = file.LengthBytes + file.AddressBytes + 24;
        foreach ((_, long node) in BTrees.ReadLeaves(file, tree, file.LengthBytes))
        {
            Fields entries = file.Read(node + 8, file.Read(node, 8, "SNOD").Skip(2).UInt16() * entryBytes);
            while (entries.Left > 0)
            {
                Fields entry = entries.Take(entryBytes);
                (string name, long address) = (TextAt(entry.Length()), entry.Address());
                yield return new Link(name, address, entry.UInt32() == SoftLinkEntry ? TextAt(entry.Skip(4).UInt32()) : null);
            }
        }

        string TextAt(long offset) => names.Copy().Skip(offset).Text(Math.Min(names.Left - offset, LongestName));
    }
}
