// The C# side of python_package.py: prints the best time of a warm filter and denoise call for each image. Arguments: RUNS FILE...
#:project ../src/Aniso.Formats/Aniso.Formats.csproj
#:property PublishAot=false
#:property TieredCompilation=false
#:property InvariantGlobalization=true
using System.Diagnostics;
using Aniso;
using Aniso.Formats;

foreach (string path in args[1..])
{
    Image image = ImageFile.Read(path);

    // Python listens for warnings too, and looking for them is part of a call.
    Console.WriteLine(Best(() => Diffusion.Apply(image, new DiffusionOptions { Warning = _ => { } })));
    Console.WriteLine(Best(() => Denoiser.Apply(image, new DenoiseOptions { Warning = _ => { } })));
}

double Best(Action call) => Enumerable.Range(0, int.Parse(args[0])).Min(_ =>
{
    long start = Stopwatch.GetTimestamp();
    call();
    return Stopwatch.GetElapsedTime(start).TotalSeconds;
});
