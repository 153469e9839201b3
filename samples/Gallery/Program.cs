// Remakes the bundled samples and the manual's pictures: dotnet run --project samples/Gallery [FOLDER]
using Aniso;
using Aniso.Formats;
using Gallery;

if (args.Length > 1 || (args.Length == 1 ? args[0].StartsWith('-') : !File.Exists("Aniso.slnx")))
{
    Console.Error.WriteLine("Give the folder in which to write samples/ and docs/images/, or run this in the repository's root.");
    return 2;
}

string root = args.Length == 1 ? args[0] : ".";
Image cleanHead = Head.Draw(), cleanCartoon = Cartoon.Draw();
var head = new Sample(cleanHead, cleanHead.WithNoise(Head.Noise).Map(u => Math.Round(u)));
var cartoon = new Sample(cleanCartoon, cleanCartoon.WithNoise(Cartoon.Noise).ToBytes());

Save("samples/head.nii.gz", () => head.Noisy);
Save("samples/cartoon.png", () => cartoon.Noisy);
SavePage("before-after", () => Demonstrations.BeforeAndAfter(head, cartoon));
SavePage("cartoon", () => Demonstrations.NoisyCartoon(cartoon));
SavePage("ridges", Demonstrations.Ridges);
SavePage("shells", Demonstrations.Shells);
SavePage("vectors", Demonstrations.Vectors);
SavePage("corners", Demonstrations.Corners);
SavePage("conductance", () => Demonstrations.Conductance(cartoon));
SavePage("filaments", Demonstrations.Filaments);
SavePage("schemes", () => Demonstrations.Schemes(cartoon));
SavePage("smearing", () => Demonstrations.Smearing(cartoon));
SavePage("structure", () => Demonstrations.Structure(cartoon));
return 0;

void SavePage(string name, Func<Image> make) => Save($"docs/images/{name}.png", () => make().Finish());

// The name is printed first, so that it heads the scores that making the image prints.
void Save(string name, Func<Image> make)
{
    Console.WriteLine(name);
    string path = Path.Combine(root, name);
    Directory.CreateDirectory(Path.GetDirectoryName(path)!);
    foreach (string warning in ImageFile.Write(path, make()))
        Console.Error.WriteLine(warning);
}
