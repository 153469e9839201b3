namespace Aniso.Filters;

/// <summary>Luma and two chromas: the orthonormal axes (1, 1, 1), (1, 0, −1) and (1, −2, 1) in red, green and blue.</summary>
internal static class OpponentColours
{
    private const float Third = 0.57735027f, Half = 0.70710678f, Sixth = 0.40824829f;

    [MethodImpl(Jit.Hot)]
    public static void FromRgb(Span<float> first, Span<float> second, Span<float> third)
    {
        for (int i = 0; i < first.Length; i++)
        {
            (float r, float g, float b) = (first[i], second[i], third[i]);
            (first[i], second[i], third[i]) = (Third * (r + g + b), Half * (r - b), Sixth * (r - g + (b - g)));
        }
    }

    [MethodImpl(Jit.Hot)]
    public static void ToRgb(Span<float> first, Span<float> second, Span<float> third)
    {
        for (int i = 0; i < first.Length; i++)
        {
            (float grey, float redBlue, float purple) = (Third * first[i], Half * second[i], Sixth * third[i]);
            (first[i], second[i], third[i]) = (grey + purple + redBlue, grey - 2 * purple, grey + purple - redBlue);
        }
    }
}
