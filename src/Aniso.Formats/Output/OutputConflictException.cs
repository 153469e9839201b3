using Aniso.Formats.Messages;

namespace Aniso.Formats;

/// <summary>
/// An output was refused, and nothing was changed: it would replace something that is protected unless
/// <see cref="WriteOptions.Force"/> or <see cref="OutputTransaction.Force"/> is set, or it collides with another output.
/// </summary>
public sealed class OutputConflictException : IOException
{
    internal OutputConflictException(string message) => Detail = new UserMessage(message);

    /// <summary>The message, for a front end to word in its own terms.</summary>
    public UserMessage Detail { get; }

    /// <inheritdoc/>
    public override string Message => Detail.ToString();

    internal static OutputConflictException NeedsForce(string path, string reason) =>
        new($"{path} {reason}. Choose another name, or give {Mention.Force()} to write it all the same.");
}
