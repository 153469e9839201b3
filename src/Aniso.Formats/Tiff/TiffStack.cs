namespace Aniso.Formats.Tiff;

/// <summary>Where a page lies.</summary>
/// <param name="Path">Its file.</param>
/// <param name="Directory">The offset of its directory.</param>
/// <param name="Shift">How far its data lies behind the place that the directory names.</param>
/// <param name="Earlier">The pages whose strips that directory lists before this one's.</param>
internal readonly record struct PageAddress(string Path, long Directory, long Shift = 0, int Earlier = 0);

/// <summary>An axis along which pages follow one another.</summary>
/// <param name="Letter">t, z or c; any other letter is an axis that the file does not name.</param>
/// <param name="Length">The number of pages along it.</param>
internal readonly record struct PageAxis(char Letter, int Length);

/// <summary>Pages arranged as one image, with what the description says about them.</summary>
/// <param name="Axes">Slowest first.</param>
/// <param name="Locate">Finds a page from its number along those axes.</param>
internal sealed record TiffStack(PageAxis[] Axes, Func<int, PageAddress> Locate)
{
    public Geometry Geometry { get; init; } = Geometry.Unknown;

    public ChannelLabel[]? ChannelLabels { get; init; }

    /// <summary>Our own notes on what the channels mean, which neither ImageJ nor OME has a field for.</summary>
    public IReadOnlyDictionary<string, string> Notes { get; init; } = new Dictionary<string, string>();

    public ImageJDescription? ImageJ { get; init; }

    /// <summary>The OME-XML, and the number of this image in it.</summary>
    public (string Xml, int Image)? Ome { get; init; }

    /// <summary>A description in free text.</summary>
    public TiffField? Description { get; init; }

    public bool UsedSeries { get; init; }

    /// <summary>Whether the description covers several files.</summary>
    public bool SpansFiles { get; init; }

    public int LengthOf(char letter) => Axes.Aggregate(1, (length, axis) => axis.Letter == letter ? length * axis.Length : length);

    public PageAddress Find(int time, int z, int channel)
    {
        int index = 0, stride = 1;
        for (int i = Axes.Length - 1; i >= 0; stride *= Axes[i--].Length)
        {
            // Several axes may share a letter; they then count as one.
            ref int position = ref Axes[i].Letter == 't' ? ref time : ref Axes[i].Letter == 'c' ? ref channel : ref z;
            index += position % Axes[i].Length * stride;
            position /= Axes[i].Length;
        }

        return Locate(index);
    }
}
