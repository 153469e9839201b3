using Aniso.Formats.Tests.Support;

namespace Aniso.Formats.Tests.Hdf5;

internal static class H5py
{
    private const string Prelude = """
        import h5py
        def save(name, values, libver='earliest', axes='zyx', attrs={}, **more):
            with h5py.File(name + '.h5', 'w', libver=libver) as f:
                f.create_dataset('data', data=values, **more).attrs.update(attrs)
            expect(name + '.h5', values, axes)

        """;

    /// <summary>Runs a script of <see cref="Rasters"/> that also has h5py, and save() for a file of one dataset.</summary>
    public static string Script(TempFolder folder, string script) => Rasters.Script(folder, Prelude + script);
}
