namespace Aniso;

/// <summary>Even the thinnest slab of a job does not fit in the memory that it may use.</summary>
public sealed class MemoryLimitException : AnisoException
{
    internal MemoryLimitException(long requiredBytes, long availableBytes)
        : base($"The job needs at least {ByteSize.Format(requiredBytes)} of memory, " +
            $"and may take only {ByteSize.Format(availableBytes)}.") =>
        RequiredBytes = requiredBytes;

    /// <summary>The least <see cref="Resources.MemoryLimit"/> with which the job runs.</summary>
    public long RequiredBytes { get; }
}
