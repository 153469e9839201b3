namespace Aniso.Engine;

/// <summary>Finds the MPI library that goes with the launcher. With any other, each process would believe that it is alone.</summary>
internal static class MpiSearch
{
    public const string LibraryVariable = "ANISO_MPI_LIBRARY";

    public static MpiLibrary Load(Launcher launcher)
    {
        string? chosen = Environment.GetEnvironmentVariable(LibraryVariable) is { Length: > 0 } path ? path : null;
        string[] searchPath =
            Environment.GetEnvironmentVariable("LD_LIBRARY_PATH")?.Split(':', StringSplitOptions.RemoveEmptyEntries) ?? [];
        foreach (string name in chosen is null ? List(launcher, searchPath, Launcher.FindInstallation()) : [chosen])
        {
            if (MpiLibrary.TryLoad(name) is { } library)
                return library;
        }

        string missing = chosen is not null ? $"{chosen} cannot be loaded as a library of Open MPI or of the MPICH family."
            : launcher.ServesBoth ? "No MPI library was found."
            : $"The launcher's library, {GetNames(launcher.Family)[0]}, was not found.";
        throw new AnisoException($"{missing} Install Open MPI or MPICH (on Debian and Ubuntu: apt install openmpi-bin, or mpich), " +
            $"load its module, or set {LibraryVariable} to the library's path.");
    }

    /// <summary>What to try, in order: a module that the user loaded, the launcher's own installation, and then the system's.</summary>
    public static IEnumerable<string> List(Launcher launcher, string[] searchPath, string? installation)
    {
        MpiFamily other = launcher.Family == MpiFamily.Mpich ? MpiFamily.OpenMpi : MpiFamily.Mpich;
        string[] names = [.. GetNames(launcher.Family), .. launcher.ServesBoth ? GetNames(other) : []];
        string[] beside = installation is null ? [] : ["lib/release", "lib", "lib64"];
        IEnumerable<string> files =
            from folder in searchPath.Concat(beside.Select(inner => Path.Join(installation, inner)))
            from name in names
            select Path.Join(folder, name);
        return files.Where(File.Exists).Concat(names);
    }

    // Debian renames MPICH's library, and so does Cray without its module cray-mpich-abi. MVAPICH 4 numbers it 0.
    private static string[] GetNames(MpiFamily family) => (family, OperatingSystem.IsMacOS()) switch
    {
        (MpiFamily.Mpich, _) when OperatingSystem.IsWindows() => ["impi.dll"],
        (MpiFamily.OpenMpi, false) => ["libmpi.so.40"],
        (MpiFamily.OpenMpi, true) => ["libmpi.40.dylib", "/opt/homebrew/lib/libmpi.40.dylib"],
        (_, false) => ["libmpi.so.12", "libmpich.so.12", "libmpi_cray.so.12", "libmpi.so.0"],
        (_, true) => ["libmpi.12.dylib", "/opt/homebrew/lib/libmpi.12.dylib"],
    };
}
