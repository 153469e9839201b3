using System.Text.Json;
using Aniso.Engine;
using Aniso.Native.Arrays;

namespace Aniso.Native;

/// <summary>What a job is asked to do, and its way to the caller's arrays.</summary>
internal sealed class Request
{
    /// <summary>For smaller results, asking the system would take a noticeable share of the job.</summary>
    private const long SurelyAvailable = 16 << 20;

    private readonly JsonElement members;
    private readonly List<ArraySink> sinks = [];

    public Request(string text, Conversation caller)
    {
        members = JsonElement.Parse(text);
        if (members.ValueKind != JsonValueKind.Object)
            throw new ArgumentException("A request must be a JSON object.");
        (Caller, Name, Options) = (caller, new Keywords(members).Text("operation"), Section("options") ?? new(JsonElement.Parse("{}")));
        Header = members.TryGetProperty("header", out JsonElement header) ? Header.Parse(header) : new Header();
    }

    public Conversation Caller { get; }

    public string? Name { get; }

    public Keywords Options { get; }

    /// <summary>What is known of the image beyond its samples.</summary>
    public Header Header { get; }

    public ImageSource Image => field ??= Open(Need("image"), Header.Describe(Need("image").Info));

    /// <summary>Without a header it counts as floats: files' masks of signed bytes follow a convention that arrays do not.</summary>
    public ImageSource? Mask => field ??= Caller.Find("mask") is not { } mask ? null
        : members.TryGetProperty("mask_header", out JsonElement header) ? Open(mask, Header.Parse(header).Describe(mask.Info))
        : Open(mask, mask.Info with { SampleType = SampleType.Float32 });

    public ImageSource Tensors => Open(Need("tensors"), Need("tensors").Info);

    public Keywords? Section(string name) => !members.TryGetProperty(name, out JsonElement section) ? null
        : section.ValueKind == JsonValueKind.Object ? new Keywords(section)
        : throw new OptionException(name, "must be an object");

    /// <summary>The array of that name for a result. If the job was not started with one, the caller is asked to allocate it.</summary>
    public CallerArray Allocate(string name, ImageInfo info, SampleType type, Header header)
    {
        long[] shape = [info.TimePoints, info.Depth, info.Height, info.Width, info.Channels];
        JsonObject Question() => new()
        {
            ["status"] = "allocate",
            ["name"] = name,
            ["type"] = type.Name(),
            ["shape"] = new JsonArray([.. shape.Select(length => (JsonNode)length)]),
            ["header"] = header.ToJson(),
        };
        CallerArray array = Caller.Find(name) ?? Caller.Ask(Question());
        return array.HasSamples && array.Info.HasSizeOf(info)
            ? array
            : throw new OptionException(name, $"must have samples, in the shape {string.Join(", ", shape)}");
    }

    /// <summary>Where a filter's result goes.</summary>
    /// <param name="name">The array.</param>
    /// <param name="info">The result as the filter describes it.</param>
    /// <param name="type">The type that was asked for, if any.</param>
    public ImageSink CreateSink(string name, ImageInfo info, SampleType? type)
    {
        // Scaled values are floats in memory, whatever type they are stored in.
        SampleType own = info.Scale is null ? info.SampleType : Need("image").Info.SampleType;
        Header header = Header.Of(type is null ? info : info with { Scale = null }) with { Source = Header.Source };
        CallerArray array = Allocate(name, info, type ?? own, header);

        // A new array takes no memory until it is written, so what seems available would be counted twice. A given limit is beyond it.
        bool exists = Caller.Find(name) is not null || (name == "out" && new Keywords(members).Flag("out_exists"));
        long newBytes = exists || Options.Has("memory") ? 0 : array.Info.SampleCount * array.Info.SampleType.Size();
        if (sinks.Sum(sink => sink.BufferBytes) + newBytes is long all and > SurelyAvailable && AvailableMemory.Measure() is long free
            && all > free)
            throw new MemoryLimitException(all, free);
        sinks.Add(new ArraySink(array, info with { SampleType = own, Scale = null }, newBytes));
        return sinks[^1];
    }

    /// <summary>Warns of what the first result's type has lost. Frames would only repeat it.</summary>
    public void WarnOfLosses() => sinks[0].Warn(text => Caller.Warn(new UserMessage(text)));

    public CallerArray Need(string name) => Caller.Find(name) ?? throw new OptionException(name, "is missing from the arrays");

    /// <summary>Operations that read only a sample can fetch it from an array that lies elsewhere.</summary>
    private ImageSource Open(CallerArray array, ImageInfo info) => array.HasSamples ? new ArraySource(array, info)
        : Name is "choose" or "plan" ? new DistantSource(Caller, array.Name, info)
        : throw new OptionException(array.Name, "has no samples");
}
