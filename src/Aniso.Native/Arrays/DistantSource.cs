using System.Runtime.InteropServices;

namespace Aniso.Native.Arrays;

/// <summary>An array that the caller does not hold in memory. Only the boxes that are announced are fetched; the rest reads as 0.</summary>
internal sealed class DistantSource(Conversation caller, string name, ImageInfo info) : ImageSource
{
    /// <summary>A chunk of the caller's may hold many volumes of a series, so up to this many samples are fetched ahead.</summary>
    private const long SamplesAhead = 1 << 23;

    private Extent[] boxes = [];
    private Memory<float>[] contents = [];
    private ILookup<int, int> boxesOfSlice = Array.Empty<int>().ToLookup(index => index);
    private Extent? previous;

    public override ImageInfo Info => info;

    internal override bool ReadsInAnyOrder => true;

    public override void Read(Rows rows, Span<float> values)
    {
        values.Clear();
        foreach (int index in boxesOfSlice[rows.Z].Where(index => boxes[index].Time.Contains(rows.Time)))
        {
            Extent box = boxes[index];
            Interval shared = box.Y.Intersect(new Interval(rows.Y, rows.Y + rows.Count));
            int plane = (rows.Time - box.Time.Start) * box.Z.Length + rows.Z - box.Z.Start, length = box.X.Length * info.Channels;
            for (int y = shared.Start; y < shared.End; y++)
            {
                contents[index].Span.Slice((plane * box.Y.Length + y - box.Y.Start) * length, length)
                    .CopyTo(values[(((y - rows.Y) * info.Width + box.X.Start) * info.Channels)..]);
            }
        }
    }

    /// <summary>One of the boxes that were announced, in the order of its samples.</summary>
    public float[] Cut(Extent box)
    {
        int index = Array.FindIndex(boxes, held => held.Contains(box)), length = box.X.Length * info.Channels;
        Extent held = boxes[index];
        float[] values = new float[box.Pixels * info.Channels];
        for (int row = 0; row * length < values.Length; row++)
        {
            int y = box.Y.Start + row % box.Y.Length, z = box.Z.Start + row / box.Y.Length % box.Z.Length;
            int time = box.Time.Start + row / box.Y.Length / box.Z.Length;
            int heldRow = ((time - held.Time.Start) * held.Z.Length + z - held.Z.Start) * held.Y.Length + y - held.Y.Start;
            contents[index].Span.Slice((heldRow * held.X.Length + box.X.Start - held.X.Start) * info.Channels, length)
                .CopyTo(values.AsSpan(row * length));
        }

        return values;
    }

    internal override void Expect(IReadOnlyList<Extent> wanted)
    {
        if (wanted.Count == 0)
            return;
        Extent hull = Extent.From(axis => new Interval(wanted.Min(box => box[axis].Start), wanted.Max(box => box[axis].End)));
        int? series = previous is not { } last ? null : hull.Time != last.Time ? 0 : hull.Z.Length == 1 && hull.Z != last.Z ? 1 : null;
        previous = hull;
        if (boxes is [var only] ? only.Contains(hull) : boxes.Length == wanted.Count && boxes.Zip(wanted).All(Covers))
            return;

        long pixels = wanted.Sum(box => box.Pixels);
        (wanted, pixels) = hull.Pixels <= 4 * pixels ? ([hull], hull.Pixels) : (wanted, pixels);
        int ahead = (int)Math.Max(0, SamplesAhead / (pixels * info.Channels) - 1);
        Extent whole = Extent.Of(info);
        Fetch([.. wanted.Select(box => Extent.From(
            axis => axis == series ? box[axis] with { End = Math.Min(whole[axis].End, box[axis].End + ahead) } : box[axis]))]);
    }

    private static bool Covers((Extent Held, Extent Wanted) pair) => pair.Held.Contains(pair.Wanted);

    private void Fetch(Extent[] wanted)
    {
        static JsonNode ToJson(Extent box) =>
            new JsonArray([.. Enumerable.Range(0, 4).SelectMany(axis => new JsonNode[] { box[axis].Start, box[axis].End })]);
        long count = wanted.Sum(box => box.Pixels) * info.Channels;
        CallerArray answer =
            caller.Ask(new() { ["status"] = "fetch", ["name"] = name, ["boxes"] = new JsonArray([.. wanted.Select(ToJson)]) });
        if (answer.Info is not { SampleType: SampleType.Float32, Channels: 1 } row || row.Width != count || row.SampleCount != count)
            throw new OptionException(name, $"must be fetched as one row of {count} float32 samples");

        Memory<float> rest = MemoryMarshal.Cast<byte, float>(answer.Read(new Rows(0, 0, 0, 1))).ToArray();
        (boxes, contents) = (wanted, new Memory<float>[wanted.Length]);
        for (int index = 0; index < boxes.Length; rest = rest[contents[index++].Length..])
            contents[index] = rest[..(int)(boxes[index].Pixels * info.Channels)];
        boxesOfSlice = boxes.SelectMany((box, index) => Enumerable.Range(box.Z.Start, box.Z.Length).Select(z => (z, index)))
            .ToLookup(pair => pair.z, pair => pair.index);
    }
}
