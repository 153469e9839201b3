using System.Text.RegularExpressions;

namespace Aniso.Tests;

/// <summary>
/// The rules of docs/architecture.md. Public types share one namespace, so folders are told apart by the types they declare.
/// </summary>
public partial class LayeringTests
{
    private static readonly string[] Layers =
        ["Simd", "Imaging", "Algebra", "Methods", "Kernels", "Scheduling", "Schemes", "Filters", "Denoising", "Previewing"];

    private static readonly ILookup<string, (string File, string Code)> Sources = (
        from folder in Directory.GetDirectories(Repository.PathOf("src/Aniso"))
        where Path.GetFileName(folder) is not ("bin" or "obj")
        from file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
        select (Layer: Path.GetFileName(folder), File: Path.GetFileName(file), Code: Prose().Replace(File.ReadAllText(file), "")))
        .ToLookup(source => source.Layer, source => (source.File, source.Code));

    [Fact]
    public void AFolderUsesOnlyThoseBeforeIt()
    {
        Assert.Equal(Layers.Order(), Sources.Select(layer => layer.Key).Order());
        HashSet<string> later = [];
        List<string> faults = [];
        foreach (string layer in Layers.Reverse())
        {
            foreach ((string file, string code) in Sources[layer])
            {
                // A member of the same name as a type hides it.
                IEnumerable<string> uses = Names(Use(), code).Intersect(later).Except(Names(Member(), code));
                faults.AddRange(uses.Select(name => $"{layer}/{file} uses {name}"));
            }

            later.UnionWith(Sources[layer].SelectMany(source => Names(Declaration(), source.Code)).Append($"Aniso.{layer}"));
        }

        Assert.Superset(new HashSet<string> { "Denoiser", "TimeLoop", "ILanes" }, later);
        Assert.Empty(faults);
    }

    [Fact]
    public void OnlyTheTimeLoopAcceptsAStep() => Assert.Equal(["TimeLoop.cs"], FilesWith(@"\.Accept\(\)"));

    [Fact]
    public void UnsafeCodeStaysInAFewFiles() => Assert.Equal(
        ["Lanes128.cs", "Lanes256.cs", "Lanes512.cs", "MpiGroup.cs", "NativeBuffer.cs", "Ptr.cs"], FilesWith(@"\bunsafe\b"));

    [Fact]
    public void TheLibraryDependsOnNoPackage() =>
        Assert.All(typeof(Image).Assembly.GetReferencedAssemblies(), assembly => Assert.StartsWith("System.", assembly.Name));

    private static IEnumerable<string> FilesWith(string pattern) =>
        Sources.SelectMany(layer => layer).Where(source => Regex.IsMatch(source.Code, pattern)).Select(source => source.File).Order();

    private static IEnumerable<string> Names(Regex pattern, string code) => pattern.Matches(code).Select(match => match.Groups[1].Value);

    [GeneratedRegex("//.*|\"[^\"\\n]*\"")]
    private static partial Regex Prose();

    [GeneratedRegex(@"^(?:public|internal)[a-z ]* (?:class|struct|record|interface|enum|delegate \w+) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(?<![.\w])((?:Aniso\.)?[A-Z]\w*)")]
    private static partial Regex Use();

    [GeneratedRegex(@"(?:[\w>\]] |^ +)([A-Z]\w*)(?: \{| =|[(,)])", RegexOptions.Multiline)]
    private static partial Regex Member();
}
