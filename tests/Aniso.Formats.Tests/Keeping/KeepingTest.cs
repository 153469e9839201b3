namespace Aniso.Formats.Tests.Keeping;

/// <summary>What the tests of metadata on its way between formats share.</summary>
public abstract class KeepingTest : Support.RawFileTests
{
    protected static string Keep(string name) => Repository.PathOf("tests/field/keep/" + name);

    protected static ImageInfo InfoOf(string path, ReadOptions options = null)
    {
        using ImageReader reader = ImageFile.Open(path, options);
        return reader.Info;
    }

    /// <summary>Converts a file into the folder, and returns the writer's warnings as one text.</summary>
    protected string Copy(string path, string name) => string.Join('\n', Support.Rasters.Copy(path, Folder[name]));

    protected string Script(string script) => Support.Rasters.Script(Folder, script);
}
