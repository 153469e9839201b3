namespace Aniso.Testing;

/// <summary>Finds files in the checkout, and in the optional folder of reference data beside it.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    /// <summary>A path in the reference data, or null where that folder is absent. ANISO_SHARED names another place for it.</summary>
    public static string SharedOrNull(string relative)
    {
        string folder = Environment.GetEnvironmentVariable("ANISO_SHARED") ?? PathOf("../shared");
        return Directory.Exists(Path.Combine(folder, "data")) ? Path.GetFullPath(Path.Combine(folder, relative)) : null;
    }

    /// <summary>A path in the reference data. Skips the test where that folder is absent.</summary>
    public static string Shared(string relative)
    {
        string path = SharedOrNull(relative);
        Assert.SkipWhen(path is null, "The reference data, which belongs to other people, is not beside this checkout.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "global.json")))
            folder = folder.Parent;
        return folder.FullName;
    }
}
