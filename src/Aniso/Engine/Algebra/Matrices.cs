namespace Aniso.Engine;

/// <summary>A matrix in native memory, with any distances between its rows and between its columns.</summary>
internal readonly struct MatrixView(Ptr start, nint rowStep, nint columnStep)
{
    public Ptr Start => start;

    public nint RowStep => rowStep;

    public nint ColumnStep => columnStep;

    public static MatrixView OfRows(Components rows) => new(rows[0], rows.Stride, 1);

    /// <summary>The transpose of the matrix that has these rows.</summary>
    public static MatrixView OfColumns(Components columns) => new(columns[0], 1, columns.Stride);
}

/// <summary>Small dense matrices, with neighbouring columns in the lanes.</summary>
internal static class Matrices<V> where V : struct, ILanes<V>
{
    /// <summary>A result's rows are a multiple of this. Its columns are a multiple of two vectors.</summary>
    public const int RowsAtOnce = 4;

    /// <summary>C = A·B, or C += A·B. Each entry's terms are added in the same order wherever it lies.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Multiply(MatrixView a, Components b, Components c, int rows, int inner, int columns, bool add = false)
    {
        nint step = a.RowStep, twoSteps = 2 * step, threeSteps = 3 * step, along = a.ColumnStep, down = b.Stride, next = V.Count;
        for (int row = 0; row < rows; row += RowsAtOnce)
        {
            for (nint column = 0; column < columns; column += 2 * V.Count)
            {
                Ptr left = a.Start + row * step, right = b[0] + column, result = c[row] + column;
                V c00 = default, c01 = default, c10 = default, c11 = default, c20 = default, c21 = default, c30 = default, c31 = default;
                for (int k = inner; k > 0; k--, left += along, right += down)
                {
                    V b0 = V.Load(right, 0), b1 = V.Load(right, next);
                    AddProducts(left[0], b0, b1, ref c00, ref c01);
                    AddProducts(left[step], b0, b1, ref c10, ref c11);
                    AddProducts(left[twoSteps], b0, b1, ref c20, ref c21);
                    AddProducts(left[threeSteps], b0, b1, ref c30, ref c31);
                }

                Put(result, c00, c01, add);
                Put(result += c.Stride, c10, c11, add);
                Put(result += c.Stride, c20, c21, add);
                Put(result + c.Stride, c30, c31, add);
            }
        }
    }

    /// <summary>
    /// Solves G·X = −B for a symmetric G with no eigenvalue below <paramref name="least"/>, by Gaussian elimination without pivoting.
    /// </summary>
    /// <param name="system">The rows of [G B], which are overwritten. G is read on and above its diagonal only.</param>
    /// <param name="result">Receives X, in the columns where B was. The others are working memory.</param>
    /// <param name="size">The rows and columns of both G and B: a multiple of two vectors.</param>
    /// <param name="least">Keeps a pivot that rounding has eaten from blowing up.</param>
    [MethodImpl(Jit.Hot)]
    public static void Solve(Components system, Components result, int size, float least)
    {
        // Row j of the result first takes the eliminated row j divided by minus its pivot. Its entries are the multipliers of both sweeps.
        for (int first = 0; first < size; first += RowsAtOnce)
        {
            int start = first & -(2 * V.Count), length = 2 * size - start;
            Multiply(MatrixView.OfColumns(result + first), system + start, system.From(first) + start, RowsAtOnce, first, length, true);
            for (int j = first; j < first + RowsAtOnce; j++)
            {
                for (int i = first; i < j; i++)
                    AddRow(result[i][j], system[i] + start, system[j] + start, length);
                V factor = -1 / float.MaxNative(system[j][j], least);
                Ptr from = system[j] + start, to = result[j] + start;
                for (nint i = 0; i < length; i += V.Count)
                    V.Store(to, i, V.Load(from, i) * factor);
            }
        }

        Components x = result + size;
        for (int end = size; end > 0; end -= RowsAtOnce)
        {
            int first = end - RowsAtOnce;
            Multiply(MatrixView.OfRows(result.From(first) + end), x.From(end), x.From(first), RowsAtOnce, size - end, size, true);
            for (int j = end - 2; j >= first; j--)
            {
                for (int i = j + 1; i < end; i++)
                    AddRow(result[j][i], x[i], x[j], size);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void AddProducts(V factor, V b0, V b1, ref V c0, ref V c1)
    {
        c0 = V.MultiplyAdd(factor, b0, c0);
        c1 = V.MultiplyAdd(factor, b1, c1);
    }

    [MethodImpl(Jit.Inline)]
    private static void Put(Ptr row, V first, V second, bool add)
    {
        if (add)
        {
            first += V.Load(row, 0);
            second += V.Load(row, V.Count);
        }

        V.Store(row, 0, first);
        V.Store(row, V.Count, second);
    }

    [MethodImpl(Jit.Inline)]
    private static void AddRow(V factor, Ptr from, Ptr to, int length)
    {
        for (nint i = 0; i < length; i += 2 * V.Count)
        {
            V.MultiplyAddTo(to, i, factor, V.Load(from, i));
            V.MultiplyAddTo(to, i + V.Count, factor, V.Load(from, i + V.Count));
        }
    }
}
