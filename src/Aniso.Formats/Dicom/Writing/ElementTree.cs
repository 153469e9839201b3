using System.Text;
using Aniso.Formats.Samples;

namespace Aniso.Formats.Dicom;

/// <summary>Every element of a data set but its pixels, little-endian, to be changed and written again.</summary>
internal sealed class ElementTree
{
    private const int MaxValueBytes = 256 << 20;
    private static readonly (char, char) Sequence = ('S', 'Q'), Unknown = ('U', 'N');

    private readonly SortedDictionary<Tag, Node> nodes = [];

    /// <summary>This data set and all that lie in its sequences.</summary>
    public IEnumerable<ElementTree> AllLevels =>
        nodes.Values.SelectMany(node => node.Items ?? []).SelectMany(item => item.AllLevels).Prepend(this);

    /// <summary>Reads up to the pixel data.</summary>
    public static ElementTree Read(DicomInput input, ElementReader elements) =>
        new Parser(input, elements).ReadSet(long.MaxValue, elements.IsExplicit, elements.BigEndian, depth: 0);

    /// <summary>The start of an element (part 5, 7.1), whose value must follow.</summary>
    public static void WriteHeader(BinaryWriter writer, Element element, bool isExplicit)
    {
        writer.Write((ushort)((uint)element.Tag >> 16));
        writer.Write((ushort)element.Tag);
        ReadOnlySpan<byte> letters = [(byte)element.Representation.Item1, (byte)element.Representation.Item2];
        bool isLong = ElementReader.HasLongLength(letters);
        if (isExplicit)
        {
            writer.Write(letters);
            writer.Write((ushort)(isLong ? 0 : element.Length));
        }

        if (isLong || !isExplicit)
            writer.Write(element.Length);
    }

    public bool Has(Tag tag) => nodes.ContainsKey(tag);

    public byte[] Bytes(Tag tag) => nodes.GetValueOrDefault(tag)?.Value ?? [];

    /// <summary>One character for each byte, so that text in any character set goes back as it came.</summary>
    public string Text(Tag tag) => Encoding.Latin1.GetString(Bytes(tag)).TrimEnd(' ', '\0');

    public List<ElementTree> Items(Tag tag) => nodes.GetValueOrDefault(tag)?.Items ?? [];

    public ElementTree Set(Tag tag, string representation, byte[] value)
    {
        nodes[tag] = new Node((representation[0], representation[1]), value, null);
        return this;
    }

    public ElementTree Set(Tag tag, string representation, string text) => Set(tag, representation, Encoding.Latin1.GetBytes(text));

    public ElementTree Set(Tag tag, int word) => Set(tag, "US", [(byte)word, (byte)(word >> 8)]);

    public ElementTree Set(Tag tag, List<ElementTree> items)
    {
        nodes[tag] = new Node(Sequence, [], items);
        return this;
    }

    public void Remove(Func<Tag, bool> which) => nodes.Keys.Where(which).ToList().ForEach(tag => nodes.Remove(tag));

    public byte[] Encode(bool isExplicit)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        Write(writer, isExplicit);
        return stream.ToArray();
    }

    private void Write(BinaryWriter writer, bool isExplicit)
    {
        void Mark(Tag tag, uint length) => WriteHeader(writer, new Element(tag, length, default), isExplicit: false);

        foreach ((Tag tag, ((char, char) type, byte[] value, List<ElementTree>? items)) in nodes)
        {
            uint length = items is null ? (uint)(value.Length + value.Length % 2) : ElementReader.UndefinedLength;
            WriteHeader(writer, new Element(tag, length, type), isExplicit);
            writer.Write(value);
            if (value.Length % 2 == 1)
                writer.Write((byte)(type is ('U', 'I' or 'N') or ('O', _) ? 0 : ' '));
            foreach (ElementTree item in items ?? [])
            {
                Mark(Tag.Item, ElementReader.UndefinedLength);
                item.Write(writer, isExplicit && type == Sequence);
                Mark(Tag.ItemDelimiter, 0);
            }

            if (items is not null)
                Mark(Tag.SequenceDelimiter, 0);
        }
    }

    private sealed record Node((char, char) Representation, byte[] Value, List<ElementTree>? Items);

    private sealed class Parser(DicomInput input, ElementReader elements)
    {
        public ElementTree ReadSet(long end, bool isExplicit, bool bigEndian, int depth)
        {
            if (depth > ElementReader.MaxDepth)
                throw DicomInput.Damaged("its sequences are nested too deeply");
            var tree = new ElementTree();
            while (input.Position < end && Next(isExplicit, bigEndian) is { Tag: not Tag.ItemDelimiter } element)
            {
                bool isPixels = element.Tag is Tag.PixelData or Tag.FloatPixelData or Tag.DoubleFloatPixelData;
                if (isPixels && depth == 0)
                    break;

                // A compressed icon cannot be part of an uncompressed file, and the lengths of groups would no longer be true.
                if (isPixels && element.Length == ElementReader.UndefinedLength)
                    elements.ReadFragments();
                else if (ReadNode(element, isExplicit, bigEndian, depth) is var node && (ushort)element.Tag != 0)
                    tree.nodes.TryAdd(element.Tag, node);
            }

            return tree;
        }

        private static int SizeOf((char, char) type) => type switch
        {
            ('U' or 'S', 'S') or ('O', 'W') or ('A', 'T') => 2,
            ('U' or 'S' or 'F' or 'O', 'L') or ('O', 'F') => 4,
            ('F' or 'O', 'D') or ('U' or 'S' or 'O', 'V') => 8,
            _ => 1,
        };

        private Node ReadNode(Element element, bool isExplicit, bool bigEndian, int depth)
        {
            (char, char) type = element.Representation == default ? Unknown : element.Representation;
            if (type == Sequence || element.Length == ElementReader.UndefinedLength || (!isExplicit && HoldsItems(element)))
            {
                // A writer that falls into the implicit form for a sequence may still be explicit inside it.
                (bool innerExplicit, bool innerBig) = element.IsUnknown ? (false, false) : (isExplicit, bigEndian);
                List<ElementTree> items = [];
                for (long end = elements.EndOf(element); input.Position < end && Next(false, innerBig) is { Tag: Tag.Item } item;)
                    items.Add(ReadSet(elements.EndOf(item), innerExplicit, innerBig, depth + 1));
                return new Node(innerExplicit ? Sequence : Unknown, [], items);
            }

            if (element.Length > MaxValueBytes || !input.MayHold(element.Length))
                throw DicomInput.Damaged("one of its elements is too long");
            byte[] value = new byte[element.Length];
            input.Read(value);
            if (bigEndian)
                SampleCopy.Swap(value, value, SizeOf(type));
            return new Node(type, value, null);
        }

        /// <summary>
        /// The implicit form does not say what is a sequence. Private elements are never changed, so they can stay closed.
        /// </summary>
        private bool HoldsItems(Element element)
        {
            if (element.Length < 8 || PrivateBlocks.IsPrivate(element.Tag) || element.Tag == Tag.PixelData)
                return false;
            Element first = Next(isExplicit: false, bigEndian: false);
            input.Skip(-8);
            return first.Tag == Tag.Item && (first.Length == ElementReader.UndefinedLength || first.Length <= element.Length - 8);
        }

        private Element Next(bool isExplicit, bool bigEndian) => elements.Next(isExplicit, bigEndian) ?? throw DicomInput.Truncated();
    }
}
