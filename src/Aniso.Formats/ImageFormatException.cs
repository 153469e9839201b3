namespace Aniso.Formats;

/// <summary>A file is damaged or of a kind that cannot be read, or a format cannot hold an image.</summary>
public sealed class ImageFormatException : AnisoException
{
    /// <summary>Creates the exception.</summary>
    /// <param name="path">The file at fault.</param>
    /// <param name="problem">The cause and the remedy, as whole sentences.</param>
    /// <param name="innerException">The failure behind this one.</param>
    public ImageFormatException(string path, string problem, Exception? innerException = null)
        : base($"{path}: {problem}", innerException) => Path = path;

    /// <summary>The file at fault.</summary>
    public string Path { get; }
}
