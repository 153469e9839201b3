namespace Aniso.Formats.Hdf5;

/// <summary>The kinds of header message that are read or written.</summary>
internal enum Message
{
    Dataspace = 0x01,
    LinkInfo = 0x02,
    Datatype = 0x03,
    OldFillValue = 0x04,
    FillValue = 0x05,
    Link = 0x06,
    ExternalFiles = 0x07,
    Layout = 0x08,
    GroupInfo = 0x0A,
    Filters = 0x0B,
    Attribute = 0x0C,
    Continuation = 0x10,
    SymbolTable = 0x11,
    AttributeInfo = 0x15,
}

/// <summary>The messages that describe one group or dataset.</summary>
internal sealed class ObjectHeader
{
    private const int SharedFlag = 2, OldPrefixBytes = 16, MostBlocks = 1 << 16;

    private readonly List<(Message Kind, bool IsShared, Fields Body)> messages = [];

    public ObjectHeader(Hdf5File file, long address)
    {
        File = file;
        Fields start = file.Read(address, 6);
        bool isOld = start.Byte() == 1;
        int flags = isOld ? 0 : start.Skip(4).Byte();
        Queue<Fields> blocks = new([isOld ? OpenOld(file, address) : OpenNew(file, address, flags)]);
        HashSet<long> seen = [];
        int prefixBytes = isOld ? 8 : (flags & 4) != 0 ? 6 : 4;
        while (blocks.TryDequeue(out Fields? block))
        {
            while (block.Left >= prefixBytes)
            {
                Fields prefix = block.Take(prefixBytes);
                var kind = (Message)prefix.Number(isOld ? 2 : 1);
                Fields body = block.Take(prefix.UInt16());
                if (kind == Message.Continuation)
                {
                    (long next, long length) = (body.Address(), body.Length());
                    Hdf5File.Require(seen.Add(next) && seen.Count < MostBlocks, "a header runs in a circle");
                    blocks.Enqueue(isOld ? file.Read(next, length) : file.ReadChecked(next, length - Hdf5File.ChecksumBytes, "OCHK"));
                }
                else if (kind != 0)
                {
                    messages.Add((kind, (prefix.Byte() & SharedFlag) != 0, body));
                }
            }
        }
    }

    public Hdf5File File { get; }

    public bool IsDataset => Has(Message.Layout);

    public bool Has(Message kind) => messages.Exists(message => message.Kind == kind);

    public Fields? Find(Message kind) => messages.Find(message => message.Kind == kind) switch
    {
        (_, _, null) => null,
        (_, true, Fields reference) => FollowShared(reference.Copy(), kind),
        (_, _, Fields body) => body.Copy(),
    };

    public Fields Get(Message kind) => Find(kind) ?? throw Hdf5File.Damaged($"a dataset has no {kind} message");

    /// <summary>The messages of a kind that lie in this header itself.</summary>
    public IEnumerable<Fields> FindAll(Message kind) =>
        messages.Where(message => message.Kind == kind && !message.IsShared).Select(message => message.Body.Copy());

    /// <summary>The links or attributes that have moved to a heap, as they do once there are more than a few.</summary>
    /// <param name="info">The kind of message that says where they are.</param>
    public IEnumerable<Fields> FindInHeap(Message info)
    {
        if (Find(info) is not { } fields)
            return [];
        bool links = info == Message.LinkInfo, tracksOrder = (fields.Skip(1).Byte() & 1) != 0;
        long heapAddress = fields.Skip(!tracksOrder ? 0 : links ? 8 : 2).Address(), names = fields.Address();
        if (heapAddress == Fields.Undefined)
            return [];

        // A link's record begins with the hash of its name; an attribute's begins with the ID in the heap.
        var heap = new FractalHeap(File, heapAddress);
        return BTrees.ReadRecords(File, names).Select(record => heap.Find(record.Skip(links ? 4 : 0))).OfType<Fields>();
    }

    private static Fields OpenOld(Hdf5File file, long address) => file.Read(address + OldPrefixBytes, file.Read(address + 8, 4).UInt32());

    private static Fields OpenNew(Hdf5File file, long address, int flags)
    {
        // Times and the thresholds for attributes are optional.
        int optional = ((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0), width = 1 << (flags & 3);
        long length = file.Read(address, 6 + optional + width, "OHDR").Skip(2 + optional).Number(width);
        return file.ReadChecked(address, 6 + optional + width + length).Skip(6 + optional + width);
    }

    /// <summary>A named datatype has a header of its own, which datasets refer to.</summary>
    private Fields FollowShared(Fields reference, Message kind)
    {
        (int version, int place) = (reference.Byte(), reference.Byte());
        if (version == 3 && place == 1)
            throw Hdf5File.Unsupported("a table of shared messages");
        var owner = new ObjectHeader(File, reference.Skip(version == 1 ? 6 + File.LengthBytes : 0).Address());
        return owner.FindAll(kind).FirstOrDefault() ?? throw Hdf5File.Damaged("a shared message is missing");
    }
}
