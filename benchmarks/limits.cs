// Measures this machine's limits on all cores: memory bandwidth, vector loads from the first-level cache, and multiply-adds.
// Run it with: dotnet run benchmarks/limits.cs
#:property PublishAot=false
#:property TieredCompilation=false
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

if (!Vector512.IsHardwareAccelerated)
    Console.WriteLine("This processor lacks AVX-512, so only the bandwidth holds for it.");

const int Large = 64 << 20, Small = 4096, Lanes = 16;
Console.WriteLine($"Memory, read and written back: {Rate(Large, 1, Update) * 2 * sizeof(float):F0} GB/s");
Console.WriteLine($"Aligned loads of 512 bits: {Rate(Small, 50_000, Load) / Lanes:F1} G/s");
Console.WriteLine($"Loads across two cache lines: {Rate(Small, 50_000, row => Load(row[1..])) / Lanes:F1} G/s");
Console.WriteLine($"Multiply-adds of 512 bits: {Rate(Small, 50_000, MultiplyAdd) / Lanes:F1} G/s");

// Billions of floats in a second, at the best of several tries.
static double Rate(int length, int repeats, Action<Span<float>> pass)
{
    float[][] rows = [.. Enumerable.Range(0, Environment.ProcessorCount).Select(_ => GC.AllocateArray<float>(length + Lanes, true))];
    return Enumerable.Range(0, 15).Max(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        Parallel.ForEach(rows, row =>
        {
            int aligned = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(row, 0) & 63) / sizeof(float);
            for (int i = 0; i < repeats; i++)
                pass(row.AsSpan(aligned, length));
        });
        return (double)length * repeats * rows.Length / Stopwatch.GetElapsedTime(start).TotalNanoseconds;
    });
}

static void Update(Span<float> row)
{
    foreach (ref Vector512<float> value in MemoryMarshal.Cast<float, Vector512<float>>(row))
        value += Vector512<float>.One;
}

static void Load(Span<float> row)
{
    Vector512<float> a = default, b = default, c = default, d = default;
    for (Span<Vector512<float>> v = MemoryMarshal.Cast<float, Vector512<float>>(row); v.Length >= 8; v = v[8..])
        (a, b, c, d) = (a + (v[0] + v[1]), b + (v[2] + v[3]), c + (v[4] + v[5]), d + (v[6] + v[7]));
    row[0] = (a + b + c + d)[0];
}

static void MultiplyAdd(Span<float> row)
{
    // Eight chains hide the latency of each.
    Vector512<float> k = Vector512.Create(row[0]), a = k, b = a * k, c = b * k, d = c * k, e = d * k, f = e * k, g = f * k, h = g * k;
    for (int i = 0; i < row.Length; i += 8 * Lanes)
        (a, b, c, d, e, f, g, h) = (Step(a, k), Step(b, k), Step(c, k), Step(d, k), Step(e, k), Step(f, k), Step(g, k), Step(h, k));
    row[0] = (a + b + c + d + e + f + g + h)[0];

    static Vector512<float> Step(Vector512<float> sum, Vector512<float> k) => Vector512.FusedMultiplyAdd(k, k, sum);
}
