using Aniso.Formats.Headers;
using Aniso.Formats.Messages;
using Aniso.Formats.Streams;

namespace Aniso.Formats.Hdf5;

/// <summary>Chooses among the datasets of a file.</summary>
internal static class Datasets
{
    /// <summary>The dataset that a path names, or a number in the list of those that may be images, or the only such one.</summary>
    public static (string Name, ObjectHeader Header) Pick(string path, Hdf5File file, string? wanted)
    {
        // Datasets are often called 0, 1 and so on. A bare number always means a place in the list, and /0 such a name.
        if (wanted is not null && !wanted.All(char.IsAsciiDigit) && Groups.Find(file, wanted) is { IsDataset: true } named)
            return (wanted, named);

        List<(string Name, ObjectHeader Header, Dataspace Space, Datatype Type)> arrays = [];
        Link? external = null;
        foreach ((Link link, ObjectHeader? header) in Groups.Walk(file))
        {
            external ??= link.TargetFile is null ? null : link;
            if (header is { IsDataset: true } && Dataspace.Read(header.Get(Message.Dataspace)) is { Shape.Length: >= 2 } space)
                arrays.Add((link.Name, header, space, Datatype.Read(header.Get(Message.Datatype))));
        }

        // Arrays of other things are listed only where there is nothing else, so that the error can name their type.
        if (arrays.Exists(array => array.Type.Sample is not null))
            arrays.RemoveAll(array => array.Type.Sample is null);
        if (arrays.Count == 0)
            throw external is null ? new InvalidDataException("It holds no dataset of two or more axes.") : Groups.LeadsAway(external);
        string[] descriptions = [.. arrays.Select(array => $"{array.Name} ({array.Space}, {array.Type.Name})")];

        // The image may be the linked one, so a lone array beside it is not taken for granted.
        if (wanted is null && arrays.Count == 1 && external is not null)
        {
            throw new InvalidDataException(
                $"{Groups.LeadsAway(external).Message} For {HeaderText.Quote(descriptions[0])}, give {Mention.Series("1")}.");
        }

        int index = SeriesList.Pick(path, "datasets", descriptions, wanted);
        return (arrays[index].Name, arrays[index].Header);
    }

    /// <summary>Other formats are built on HDF5, and give its samples a meaning that is not applied.</summary>
    public static void WarnOfConventions(string name, Attributes attributes, Action<string> warn)
    {
        if (attributes.Numbers("scale_factor") is [not 1] || attributes.Numbers("add_offset") is [not 0])
            warn("Values are read as stored: scale_factor and add_offset are not applied.");
        if (name.Contains("minc-2.0/", StringComparison.Ordinal))
            warn("This is a MINC file. Its samples are read as stored, without its value scale and geometry.");
        if (name.Contains("DataSet/ResolutionLevel", StringComparison.Ordinal))
            warn("This is an Imaris file. Its samples are read as stored, with any padding and without the voxel size.");
    }

    /// <summary>What a new file with one dataset would lack of this one, worded to follow its path; null if nothing.</summary>
    public static string? DescribeOthers(InputFile input, string kept)
    {
        try
        {
            var file = new Hdf5File(input);
            string? stranger = FindNote(new ObjectHeader(file, file.Root), "/");
            foreach ((Link link, ObjectHeader? header) in Groups.Walk(file))
            {
                if (header is null || !(header.IsDataset ? link.Name == kept : kept.StartsWith(link.Name + "/", StringComparison.Ordinal)))
                    return Describe(HeaderText.Quote(link.Name));
                stranger ??= header.IsDataset ? null : FindNote(header, link.Name);
            }

            return stranger is null ? null : Describe(stranger);
        }
        catch (Exception error) when (error is InvalidDataException or ImageFormatException)
        {
            return "is an HDF5 file whose datasets cannot be listed, and all of them would be deleted";
        }

        string Describe(string what) => $"holds more than the dataset {HeaderText.Quote(kept)}: {what} would be deleted with it";

        static string? FindNote(ObjectHeader group, string path) => new Attributes(group).Names.FirstOrDefault() is { } name
            ? $"the attribute {HeaderText.Quote(name)} of {HeaderText.Quote(path)}"
            : null;
    }
}
