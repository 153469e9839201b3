namespace Aniso;

/// <summary>Checks an option's value as it is set. NaN and infinity pass none.</summary>
internal static class Check
{
    public static double Positive(double value, [CallerMemberName] string option = "") =>
        value > 0 && double.IsFinite(value) ? value : throw new OptionException(option, "must be a number above 0");

    public static double? Positive(double? value, [CallerMemberName] string option = "") =>
        value is double given ? Positive(given, option) : null;

    public static double NotNegative(double value, [CallerMemberName] string option = "") =>
        value >= 0 && double.IsFinite(value) ? value : throw new OptionException(option, "must be a number, 0 or more");

    public static double Ratio(double value, [CallerMemberName] string option = "") =>
        value is > 0 and <= 1 ? value : throw new OptionException(option, "must be above 0 and at most 1");

    public static int Count(int value, [CallerMemberName] string option = "") =>
        value >= 1 ? value : throw new OptionException(option, "must be at least 1");

    public static T NotNull<T>(T? value, [CallerMemberName] string option = "") where T : class =>
        value ?? throw new OptionException(option, "must not be null");

    public static T Choice<T>(T value, T last, [CallerMemberName] string option = "") where T : struct, Enum =>
        Unsafe.BitCast<T, uint>(value) <= Unsafe.BitCast<T, uint>(last)
            ? value
            : throw new OptionException(option, "is none of the choices");

    /// <summary>An option that would be ignored is an error.</summary>
    public static void Applies(bool given, bool applies, string option, string context)
    {
        if (given && !applies)
            throw new OptionException(option, $"does not apply {context}");
    }
}
