using System.Text.RegularExpressions;

namespace Aniso.Tests;

/// <summary>
/// The rules of docs/architecture.md. Public types share one namespace, so folders are told apart by the types they declare.
/// </summary>
public partial class LayeringTests
{
    /// <summary>The folders from the bottom up. Those in one row do not know each other.</summary>
    private static readonly string[][] Layers =
    [
        ["Images"],
        ["Images/Masks", "Engine/Simd"],
        ["Engine/Layout"],
        ["Engine/Algebra", "Engine/Kernels", "Engine/Runtime"],
        ["Engine/Storage"],
        ["Engine/Distributed"],
        ["Engine"],
        ["Filters/Warnings"],
        ["Filters"],
        ["Filters/Structure", "Filters/Lattice", "Filters/PeronaMalik", "Filters/Tensor/Methods"],
        ["Filters/Denoising/Model"],
        ["Filters/Denoising/Patches", "Filters/Denoising/Stages"],
        ["Filters/Linear", "Filters/Tensor"],
        ["Filters/Denoising/Noise"],
        ["Filters/Denoising/Choice"],
        ["Filters/Denoising"],
        ["Filters/Previewing"],
        ["."],
    ];

    private static readonly ILookup<string, (string File, string Code)> Sources = (
        from file in Directory.GetFiles(Repository.PathOf("src/Aniso"), "*.cs", SearchOption.AllDirectories)
        let folder = Path.GetRelativePath(Repository.PathOf("src/Aniso"), Path.GetDirectoryName(file)).Replace('\\', '/')
        where folder.Split('/')[0] is not ("bin" or "obj")
        select (Folder: folder, File: Path.GetFileName(file), Code: Prose().Replace(File.ReadAllText(file), "")))
        .ToLookup(source => source.Folder, source => (source.File, source.Code));

    [Fact]
    public void AFolderUsesOnlyThoseBeforeIt()
    {
        Assert.Equal(Layers.SelectMany(layer => layer).Order(), Sources.Select(folder => folder.Key).Order());
        HashSet<string> later = [];
        List<string> faults = [];
        foreach (string[] layer in Layers.Reverse())
        {
            later.UnionWith(layer.SelectMany(Declared));
            foreach (string folder in layer)
            {
                // A member of the same name as a type hides it.
                HashSet<string> forbidden = [.. later.Except(Declared(folder))];
                faults.AddRange(
                    from source in Sources[folder]
                    from name in Names(Use(), source.Code).Intersect(forbidden).Except(Names(Member(), source.Code))
                    select $"{folder}/{source.File} uses {name}");
            }
        }

        Assert.Superset(new HashSet<string> { "Denoiser", "TimeLoop", "ILanes" }, later);
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Fact]
    public void TheLibrariesNameNoFlag()
    {
        IEnumerable<string> files = ((string[])["src/Aniso", "src/Aniso.Formats"])
            .SelectMany(project => Directory.GetFiles(Repository.PathOf(project), "*.cs", SearchOption.AllDirectories));
        Assert.DoesNotContain(files, file => Regex.IsMatch(File.ReadAllText(file), "\"[^\"\n]*(?<![a-z])--[a-z]{3}[^\"\n]*\""));
    }

    [Fact]
    public void OnlyTheTimeLoopAcceptsAStep() => Assert.Equal(["TimeLoop.cs"], FilesWith(@"\.Accept\(\)"));

    [Fact]
    public void UnsafeCodeStaysInAFewFiles() => Assert.Equal(
        ["Lanes128.cs", "Lanes256.cs", "Lanes512.cs", "MpiLibrary.cs", "NativeBuffer.cs", "Ptr.cs"], FilesWith(@"\bunsafe\b"));

    [Fact]
    public void TheLibraryDependsOnNoPackage() =>
        Assert.All(typeof(Image).Assembly.GetReferencedAssemblies(), assembly => Assert.StartsWith("System.", assembly.Name));

    private static IEnumerable<string> FilesWith(string pattern) =>
        Sources.SelectMany(layer => layer).Where(source => Regex.IsMatch(source.Code, pattern)).Select(source => source.File).Order();

    private static IEnumerable<string> Declared(string folder) => Sources[folder].SelectMany(source => Names(Declaration(), source.Code));

    private static IEnumerable<string> Names(Regex pattern, string code) => pattern.Matches(code).Select(match => match.Groups[1].Value);

    [GeneratedRegex("//.*|\"[^\"\\n]*\"")]
    private static partial Regex Prose();

    [GeneratedRegex(@"^(?:public|internal)[a-z ]* (?:class|struct|record|interface|enum|delegate \w+) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(?<![.\w])([A-Z]\w*)")]
    private static partial Regex Use();

    [GeneratedRegex(@"(?:[\w>\]] |^ +)([A-Z]\w*)(?: \{| =|[(,)])", RegexOptions.Multiline)]
    private static partial Regex Member();
}
