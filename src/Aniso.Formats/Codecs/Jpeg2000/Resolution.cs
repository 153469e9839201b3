namespace Aniso.Formats.Codecs;

/// <summary>
/// One level of a tile-component's wavelet pyramid (ITU-T T.800, B.5), with its subbands interleaved as synthesis needs them.
/// </summary>
internal sealed class Resolution
{
    /// <summary>A magnitude, half a step and the sign must fit into 32 bits.</summary>
    private const int MostPlanes = 30;

    public Resolution(Area component, int index, int precision, ComponentStyle style, Quantisation quantisation, int regionShift)
    {
        (Index, Style, RegionShift) = (index, style, regionShift);
        Area = component.Thinned(1L << (style.Levels - index), 1L << (style.Levels - index));
        Bands = Array.ConvertAll<int, Band>(index == 0 ? [0] : [1, 2, 3], kind =>
        {
            (int planes, double step) = quantisation.Get(index == 0 ? 0 : 3 * index - 3 + kind);
            (int x, int y) = (kind & 1, kind >> 1);
            Area own = index == 0 ? Area : Area.Thinned(2, 2, x, y);
            return planes + regionShift > MostPlanes
                ? throw new NotSupportedException($"JPEG 2000 with over {MostPlanes} bit planes")
                : new Band(this, own, x, y, planes + regionShift, Math.ScaleB(step, precision + x + y));
        });
    }

    /// <summary>0 is the coarsest, and has only the low-pass band.</summary>
    public int Index { get; }

    public ComponentStyle Style { get; }

    public int RegionShift { get; }

    public Area Area { get; }

    public Band[] Bands { get; }

    public Area Precincts => Area.GetCells(Style.GetPrecinctSize(Index));

    /// <summary>Integers for the reversible wavelet, and the bits of floats for the other.</summary>
    public int[] Samples { get; set; } = [];

    /// <summary>Turns the coefficients into samples, given those of the resolution below.</summary>
    public void Synthesise(Resolution below)
    {
        (int width, int lowWidth) = (Area.Width, below.Area.Width);
        (int[] samples, int[] low) = (Samples, below.Samples);
        for (int y = 0; y < below.Area.Height; y++)
        {
            int first = (2 * y + (int)(Area.Y0 & 1)) * width + (int)(Area.X0 & 1);
            for (int x = 0; x < lowWidth; x++)
                samples[first + 2 * x] = low[y * lowWidth + x];
        }

        Wavelet.Synthesise(samples, Area, Style.IsReversible);
    }
}

/// <summary>A subband.</summary>
/// <param name="Resolution">The resolution that it refines.</param>
/// <param name="Area">Its coefficients, on its own grid.</param>
/// <param name="HighX">1 if it is high-pass along x, else 0.</param>
/// <param name="HighY">The same along y.</param>
/// <param name="Planes">The bit planes of its magnitudes.</param>
/// <param name="Step">What a magnitude of 1 stands for, unless the wavelet is reversible.</param>
internal sealed record Band(Resolution Resolution, Area Area, int HighX, int HighY, int Planes, double Step);
