using Aniso.Formats.Samples;
using Aniso.Formats.Space;

namespace Aniso.Formats.Hdf5;

/// <summary>The attributes of one object. Those that are no lists of numbers or texts have a name but no value.</summary>
internal sealed class Attributes
{
    private const int MostValues = 1 << 16, MostHeapTexts = 64, LongestText = 1 << 16;

    private readonly Hdf5File file;
    private readonly Dictionary<string, (Datatype Type, int Count, Fields Data)> values = [];

    public Attributes(ObjectHeader header)
    {
        file = header.File;
        foreach (Fields message in header.FindAll(Message.Attribute).Concat(header.FindInHeap(Message.AttributeInfo)))
            Add(message);
    }

    public IEnumerable<string> Names => values.Keys;

    /// <summary>The finite numbers of an attribute; none if it has anything else.</summary>
    public double[] Numbers(string name)
    {
        if (values.GetValueOrDefault(name) is not ({ Sample: { } sample } type, > 0 and int count, Fields data))
            return [];
        byte[] bytes = [.. data.Copy().Bytes(count * type.Size)];
        ByteOrder.Convert(bytes, sample.Size(), type.BigEndian);
        double[] numbers = new double[count];
        StoredSamples.Decode<double>(bytes, sample, null, numbers);
        if (sample == SampleType.Float32)
            numbers = Array.ConvertAll(numbers, number => Placement.Widen((float)number));
        return Array.TrueForAll(numbers, double.IsFinite) ? numbers : [];
    }

    public string[] Texts(string name)
    {
        if (values.GetValueOrDefault(name) is not ({ Class: Datatype.Text or Datatype.VariableLength } type, int count, Fields stored))
            return [];
        Fields data = stored.Copy();
        return [.. Enumerable.Range(0, count).Select(_ => type.Class == Datatype.Text ? data.Text(type.Size).Trim() : FromHeap(data))];
    }

    public string? Text(string name) => Texts(name) is [string text] ? text : null;

    private void Add(Fields fields)
    {
        (int version, int sharedParts) = (fields.Byte(), fields.Byte());
        (int nameBytes, int typeBytes, int spaceBytes) = (fields.UInt16(), fields.UInt16(), fields.UInt16());
        string name = Part(fields.Skip(version >= 3 ? 1 : 0), nameBytes).Text(nameBytes);
        values[name] = (default, 0, fields);
        if (version > 1 && sharedParts != 0)
            return;
        (Datatype type, Dataspace space) = (Datatype.Read(Part(fields, typeBytes)), Dataspace.Read(Part(fields, spaceBytes)));
        if (space.Count <= (type.Class == Datatype.VariableLength ? MostHeapTexts : MostValues))
            values[name] = (type, (int)space.Count, fields);

        Fields Part(Fields from, int length) => from.Take(version == 1 ? Fields.PadTo8(length) : length);
    }

    /// <summary>A text of variable length lies in a global heap, among others that are numbered.</summary>
    private string FromHeap(Fields element)
    {
        (long length, long address, long wanted) = (element.UInt32(), element.Address(), element.UInt32());
        if (length is 0 or > LongestText)
            return "";
        long prefixBytes = Fields.PadTo8(8 + file.LengthBytes);
        Fields heap = file.Read(address, file.Read(address, prefixBytes, "GCOL").Skip(4).Length()).Skip(prefixBytes);
        while (true)
        {
            Fields prefix = heap.Take(prefixBytes);
            (int index, long size) = (prefix.UInt16(), prefix.Skip(6).Length());
            if (index == wanted)
                return heap.Text(Math.Min(length, size));
            heap.Skip(Fields.PadTo8(size));
        }
    }
}
