namespace Aniso;

/// <summary>A job could not be done. The message names the cause and, where there is one, the remedy.</summary>
public class AnisoException : Exception
{
    /// <summary>Creates the exception.</summary>
    /// <param name="message">The cause and the remedy, which may <see cref="UserMessage.Mention"/> options.</param>
    /// <param name="innerException">The failure behind this one.</param>
    public AnisoException(string message, Exception? innerException = null)
        : base(null, innerException) => Detail = new UserMessage(message ?? base.Message);

    /// <summary>The message, for a front end to word in its own terms.</summary>
    public UserMessage Detail { get; }

    /// <inheritdoc/>
    public override string Message => Detail.ToString();
}

/// <summary>An option is out of range, or does not go with the other options or with the image.</summary>
public sealed class OptionException : ArgumentException
{
    /// <summary>Creates the exception.</summary>
    /// <param name="option">The name of the property at fault.</param>
    /// <param name="problem">What is wrong, worded to follow the name: "must be positive". It may mention other options.</param>
    public OptionException(string option, string problem)
        : base(null, option)
    {
        Problem = new UserMessage(problem ?? "").ToString();
        Detail = new UserMessage($"{UserMessage.Mention(option)} {problem}.");
    }

    /// <summary>The whole message, for a front end to word in its own terms.</summary>
    public UserMessage Detail { get; }

    /// <summary>What is wrong, worded to follow <see cref="ArgumentException.ParamName"/>.</summary>
    public string Problem { get; }

    /// <inheritdoc/>
    public override string Message => $"{ParamName} {Problem}.";
}
