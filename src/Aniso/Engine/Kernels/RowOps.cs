namespace Aniso.Engine;

/// <summary>Small operations on rows. Lengths are whole vectors unless stated.</summary>
internal static class RowOps<V> where V : struct, ILanes<V>
{
    /// <summary>Sets <paramref name="count"/> floats, and up to a vector more.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Fill(Ptr row, int count, V value)
    {
        for (nint i = 0; i < count; i += V.Count)
            V.Store(row, i, value);
    }

    /// <summary>Repeats the edge pixels of a row of any width, at least <paramref name="margin"/> times on each side.</summary>
    [MethodImpl(Jit.Inline)]
    public static void RepeatEdges(Ptr row, int width, int margin)
    {
        V first = row[0], last = row[width - 1];
        for (nint i = 0; i < margin; i += V.Count)
        {
            V.Store(row, -V.Count - i, first);
            V.Store(row, width + i, last);
        }
    }

    /// <summary>result = a·x + y.</summary>
    [MethodImpl(Jit.Hot)]
    public static void MultiplyAdd(float a, Ptr x, Ptr y, Ptr result, int length)
    {
        for (nint i = 0; i < length; i += V.Count)
            V.Store(result, i, V.MultiplyAdd(a, V.Load(x, i), V.Load(y, i)));
    }

    /// <summary>result = a·x.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Scale(float a, Ptr x, Ptr result, int length)
    {
        for (nint i = 0; i < length; i += V.Count)
            V.Store(result, i, V.Load(x, i) * a);
    }

    /// <summary>Sets the row to 0 where the image has a hole.</summary>
    [MethodImpl(Jit.Hot)]
    public static void ClearHoles(Ptr image, Ptr row, int length)
    {
        for (nint i = 0; i < length; i += V.Count)
            V.Store(row, i, V.Load(row, i) & V.IsNumber(V.Load(image, i)));
    }

    /// <summary>The greatest of 0 and the values.</summary>
    [MethodImpl(Jit.Hot)]
    public static float Max(Ptr row, int length)
    {
        V max = 0f;
        for (nint i = 0; i < length; i += V.Count)
            max = V.Max(max, V.Load(row, i));
        return Greatest(max);
    }

    /// <summary>Widens a range by the finite values in a row of any length, and returns whether all were finite.</summary>
    [MethodImpl(Jit.Hot)]
    public static bool WidenRange(Ptr row, int length, ref float min, ref float max)
    {
        V low = min, high = max, allFinite = V.Int(-1);
        nint i = 0;
        for (; i + V.Count <= length; i += V.Count)
        {
            V value = V.Load(row, i), finite = V.Abs(value) < float.PositiveInfinity;
            low = V.Min(low, V.Select(finite, value, float.MaxValue));
            high = V.Max(high, V.Select(finite, value, float.MinValue));
            allFinite &= finite;
        }

        (min, max) = (-Greatest(-low), Greatest(high));
        bool result = V.Bits(allFinite) == (1u << V.Count) - 1;
        for (; i < length; i++)
        {
            if (float.IsFinite(row[i]))
                (min, max) = (MathF.Min(min, row[i]), MathF.Max(max, row[i]));
            else
                result = false;
        }

        return result;
    }

    /// <summary>The sum of a row of any length.</summary>
    [MethodImpl(Jit.Hot)]
    public static double Sum(Ptr row, int length)
    {
        V sums = 0f;
        nint i = 0;
        for (; i + V.Count <= length; i += V.Count)
            sums += V.Load(row, i);
        double sum = 0;
        for (int lane = 0; lane < V.Count; lane++)
            sum += Unsafe.Add(ref Unsafe.As<V, float>(ref sums), lane);
        for (; i < length; i++)
            sum += row[i];
        return sum;
    }

    /// <summary>The greatest lane.</summary>
    [MethodImpl(Jit.Inline)]
    public static float Greatest(V values)
    {
        float max = float.NegativeInfinity;
        for (int lane = 0; lane < V.Count; lane++)
            max = float.MaxNative(max, Unsafe.Add(ref Unsafe.As<V, float>(ref values), lane));
        return max;
    }
}
