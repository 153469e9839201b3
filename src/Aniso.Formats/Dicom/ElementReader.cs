using System.Buffers.Binary;

namespace Aniso.Formats.Dicom;

/// <summary>The start of a data element.</summary>
/// <param name="Tag">Which attribute it is.</param>
/// <param name="Length">The bytes of its value, or <see cref="ElementReader.UndefinedLength"/>.</param>
/// <param name="Representation">The two letters that name its type; zeros in the implicit form.</param>
internal readonly record struct Element(Tag Tag, uint Length, (char, char) Representation)
{
    /// <summary>Whether its bytes pair up in a big-endian file.</summary>
    public bool IsWords => Representation is ('O', 'W');

    /// <summary>Whether its content is implicit and little-endian.</summary>
    public bool IsUnknown => Representation is ('U', 'N');
}

/// <summary>Walks through data elements (part 5, section 7), and keeps the values of those in <see cref="Tag"/>.</summary>
internal sealed class ElementReader(DicomInput input, bool isExplicit, bool bigEndian)
{
    public const uint UndefinedLength = uint.MaxValue;
    public const int MaxFrames = 200_000, MaxDepth = 48;

    private const int MaxValueBytes = 1024, MaxTableBytes = 4 << 20, MaxItems = 4 * MaxFrames;

    private int listedItems;

    public bool IsExplicit => isExplicit;

    public bool BigEndian => bigEndian;

    public DataSet Main => Shared.Parent!;

    /// <summary>What holds for all frames.</summary>
    public DataSet Shared { get; } = new(new DataSet(null));

    public List<DataSet> PerFrame { get; } = [];

    public static uint Read16(ReadOnlySpan<byte> bytes, bool bigEndian) =>
        bigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes);

    public static uint Read32(ReadOnlySpan<byte> bytes, bool bigEndian) =>
        bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    public static bool IsRepresentation(ReadOnlySpan<byte> vr) =>
        char.IsAsciiLetterUpper((char)vr[0]) && char.IsAsciiLetterUpper((char)vr[1]);

    public static bool HasLongLength(ReadOnlySpan<byte> vr) =>
        ((char)vr[0], (char)vr[1]) is ('O', _) or ('S', 'Q' or 'V') or ('U', 'C' or 'N' or 'R' or 'T' or 'V');

    /// <summary>Reads the group that names the transfer syntax, and stops before the first element of another.</summary>
    public void ReadMetaGroup()
    {
        Span<byte> group = stackalloc byte[2];
        while (true)
        {
            long start = input.Position;
            bool isMeta = input.ReadSome(group) == 2 && group is [2, 0];
            input.Seek(start);
            if (!isMeta)
                return;
            ReadValue(Next(isExplicit, bigEndian) ?? throw DicomInput.Truncated(), Main, new(isExplicit, bigEndian, 0, new()));
        }
    }

    /// <summary>Reads up to the value of the pixel data; null if there is none.</summary>
    public Element? ReadUntilPixels()
    {
        var context = new Context(isExplicit, bigEndian, 0, new());
        for (bool first = true; Next(isExplicit, bigEndian) is { } element; first = false)
        {
            if (element.Tag is Tag.PixelData or Tag.FloatPixelData or Tag.DoubleFloatPixelData)
                return element;

            // Some writers pad a file with zeros.
            if (element.Tag == 0 && !first)
                break;
            ReadValue(element, Main, context);
        }

        return null;
    }

    /// <summary>Where the fragments of encapsulated pixel data lie, without the offset table that precedes them.</summary>
    public List<(long Offset, uint Length)> ReadFragments()
    {
        List<(long, uint)> fragments = [];
        for (bool table = true; NextInside(default) is { Tag: not Tag.SequenceDelimiter } item; table = false)
        {
            if (item.Tag != Tag.Item || fragments.Count == MaxItems)
                throw DicomInput.Damaged("its compressed pixel data is no list of frames");
            if (!table)
                fragments.Add((input.Position, item.Length));
            input.Skip(item.Length);
        }

        return fragments;
    }

    /// <summary>Checks that the padding or signatures after the pixel data are whole. Anything else there is left alone.</summary>
    public void SkipTrailer()
    {
        Span<byte> head = stackalloc byte[12];
        int length = isExplicit ? 12 : 8, count = input.ReadSome(head[..length]);
        if (count >= 2 && Read16(head, bigEndian) is 0xFFFC or 0xFFFA)
        {
            uint value = count == length ? Read32(head[(length - 4)..], bigEndian) : throw DicomInput.Truncated();
            input.Skip(value == UndefinedLength ? 0 : value);
        }

        input.Drain();
    }

    /// <summary>The start of the next element; null at the end of the file.</summary>
    public Element? Next(bool hasRepresentation, bool big)
    {
        Span<byte> head = stackalloc byte[8];
        int count = input.ReadSome(head);
        if (count < head.Length)
            return count == 0 ? null : throw DicomInput.Truncated();
        var tag = (Tag)(Read16(head, big) << 16 | Read16(head[2..], big));

        // Items have no representation, and some writers fall into the implicit form inside sequences.
        if (!hasRepresentation || (uint)tag >> 16 == 0xFFFE || !IsRepresentation(head[4..]))
            return new Element(tag, Read32(head[4..], big), default);
        uint length = Read16(head[6..], big);
        if (HasLongLength(head[4..]))
        {
            input.Read(head[..4]);
            length = Read32(head, big);
        }

        return new Element(tag, length, ((char)head[4], (char)head[5]));
    }

    private Element NextInside(Context context) => Next(context.Explicit, context.BigEndian) ?? throw DicomInput.Truncated();

    private void ReadValue(Element element, DataSet? target, Context context)
    {
        if (element.IsUnknown)
            context = context with { Explicit = false, BigEndian = false };
        bool isCreator = PrivateBlocks.IsCreator(element);
        element = isCreator ? element : element with { Tag = context.Blocks.Resolve(element.Tag) };
        bool wanted = target is not null && Enum.IsDefined(element.Tag);
        if (isCreator)
        {
            context.Blocks.Read(element, input);
        }
        else if (wanted && (IsMacro(element.Tag) || IsList(element.Tag)))
        {
            ReadSequence(element, target, context);
        }
        else if (element.Length == UndefinedLength)
        {
            ReadSequence(element, null, context);
        }
        else if (wanted && element.Length > 0)
        {
            if (element.Length > (target == Main ? MaxTableBytes : MaxValueBytes) || !input.MayHold(element.Length))
                throw input.MayHold(element.Length) ? DicomInput.Damaged($"{element.Tag} is too long") : DicomInput.Truncated();
            byte[] value = new byte[element.Length];
            input.Read(value);
            target!.Add(element.Tag, value, context.BigEndian);
        }
        else
        {
            input.Skip(element.Length);
        }
    }

    /// <summary>The macros of a functional group hold one item each, so their attributes go into the data set around them.</summary>
    private void ReadSequence(Element sequence, DataSet? target, Context context)
    {
        context = context with { Depth = context.Depth + 1 };
        if (context.Depth > MaxDepth)
            throw DicomInput.Damaged($"its sequences are nested more than {MaxDepth} deep");
        long end = EndOf(sequence);
        while (input.Position < end && NextInside(context) is { Tag: not Tag.SequenceDelimiter } item)
        {
            if (item.Tag != Tag.Item)
                throw DicomInput.Damaged("a sequence holds something other than items");
            if (target is null && item.Length != UndefinedLength)
                input.Skip(item.Length);
            else
                ReadItem(item, target is null ? null : TargetOf(sequence.Tag, target), context);
        }
    }

    private void ReadItem(Element item, DataSet? target, Context context)
    {
        long end = EndOf(item);
        context = context with { Blocks = new(context.Blocks) };
        while (input.Position < end && NextInside(context) is { Tag: not Tag.ItemDelimiter } element)
            ReadValue(element, target, context);
        if (input.Position > end)
            throw DicomInput.Damaged("an element runs past the end of its item");
    }

    private DataSet TargetOf(Tag sequence, DataSet around)
    {
        if (IsList(sequence))
            return ++listedItems <= MaxItems ? around.AddItem(sequence) : throw DicomInput.Damaged("its sequences have too many items");
        if (sequence != Tag.PerFrameFunctionalGroupsSequence)
            return sequence == Tag.SharedFunctionalGroupsSequence ? Shared : around;
        if (PerFrame.Count == MaxFrames)
            throw DicomInput.Damaged($"it describes more than {MaxFrames} frames");
        PerFrame.Add(new DataSet(Shared));
        return PerFrame[^1];
    }

    public long EndOf(Element element) => element.Length == UndefinedLength ? long.MaxValue : input.Position + element.Length;

    private static bool IsMacro(Tag tag) => tag is Tag.SharedFunctionalGroupsSequence or Tag.PerFrameFunctionalGroupsSequence or
        Tag.PlanePositionSequence or Tag.PlaneOrientationSequence or Tag.PixelMeasuresSequence or Tag.PixelValueTransformationSequence or
        Tag.FrameContentSequence or Tag.MrEchoSequence or Tag.MrImageFrameTypeSequence or Tag.CardiacSynchronizationSequence or
        Tag.SegmentIdentificationSequence or Tag.DetectorInformationSequence or Tag.ModalityLutSequence or
        Tag.MrDiffusionSequence or Tag.DiffusionGradientDirectionSequence or Tag.MrTimingAndRelatedParametersSequence or
        Tag.PlanePositionVolumeSequence or Tag.PlaneOrientationVolumeSequence or Tag.TemporalPositionSequence or
        Tag.GatedInformationSequence or Tag.DataInformationSequence;

    private static bool IsList(Tag tag) =>
        tag is Tag.SequenceOfUltrasoundRegions or Tag.RealWorldValueMappingSequence or Tag.UihSliceSequence;

    private readonly record struct Context(bool Explicit, bool BigEndian, int Depth, PrivateBlocks Blocks);
}
