using System.Numerics;
using System.Runtime.InteropServices;
using Aniso.Formats.Messages;
using Aniso.Formats.Output;
using Aniso.Formats.Samples;

namespace Aniso.Formats;

/// <summary>
/// An image file being written. It appears, whole, at <see cref="Commit"/>; disposing of it before that leaves an older file of the
/// same name intact. Get one from <see cref="ImageFile.Create"/>, or from an <see cref="OutputTransaction"/> for files that appear
/// together; use it from one thread at a time.
/// </summary>
/// <remarks>
/// Every row is written once, in the order of <see cref="ImageInfo.GetBatches"/>. A value that the file would lose, such as NaN in an
/// integer type, is an <see cref="ImageFormatException"/>; a failure of the disk is an <see cref="IOException"/>.
/// </remarks>
public sealed class ImageWriter : ImageSink, ISharedSink, IDisposable
{
    private readonly ImageFormat format;
    private readonly WriteOptions options;
    private readonly PendingOutput output;
    private readonly OutputTransaction? ownTransaction;
    private readonly SharedOutput? shared;
    private readonly ValueLosses losses;
    private readonly StraightAlpha? straightAlpha;
    private readonly bool mayClip;
    private readonly WarningList warnings = new();
    private FormatWriter? writer;
    private byte[] stored = [];
    private long rowsWritten, nextRow, clipped;
    private bool closed, finished;

    internal ImageWriter(
        ImageFormat format, PendingOutput output, ImageInfo info, WriteOptions options, OutputTransaction? ownTransaction,
        ProcessGroup? group)
    {
        (this.format, this.options, this.output, this.ownTransaction) = (format, options, output, ownTransaction);
        (Info, mayClip) = StorageChoice.For(format, output.Name, info, options.SampleType, warnings.Add);
        format.CheckWritable(output.Path, Info, warnings.Add);
        Kept kept = format.GetKept(output.Path, Info);
        Losses.Warn(format.Name, kept, Info, warnings.Add);
        if (Losses.StraightensAlpha(kept, Info))
            (straightAlpha, Info) = (new StraightAlpha(info), Info with { IsPremultiplied = false });
        if (!kept.HasFlag(Kept.Padding))
            PaddingLoss.Warn(format.Name, Info, warnings.Add);
        losses = new ValueLosses(info, Info);
        shared = group is { Size: > 1 } ? new SharedOutput(group, output, Info) : null;
    }

    /// <summary>The image as it is stored, which may have another sample type than was passed in.</summary>
    public override ImageInfo Info { get; }

    /// <inheritdoc/>
    public override long BufferBytes => format.GetWriterBytes(output.Path, Info, options);

    /// <summary>What the file does not keep. The list is complete after <see cref="Commit"/>.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The <see cref="Warnings"/>, for a front end to word in its own terms.</summary>
    public IReadOnlyList<UserMessage> WarningDetails => warnings.Details;

    /// <inheritdoc/>
    public override long GetDiskBytes(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        bool isHere = folder == output.Folder || Disk.AreSame(folder, output.Folder);
        double done = Math.Min(1, (double)rowsWritten / RowCount * (IsShared ? shared!.Processes : 1));
        return isHere ? (long)(FileBytes * (1 - done)) : 0;
    }

    /// <inheritdoc/>
    (int Slices, int Rows)? ISharedSink.Share(CancellationToken cancellationToken)
    {
        WriteError.Guard(output.Name, () => shared?.Agree(Open, cancellationToken));
        if (shared is { Leads: false, Block: null })
        {
            writer?.Dispose();
            writer = null;
        }

        return shared?.Block;
    }

    /// <inheritdoc/>
    public override void Write(Rows rows, ReadOnlySpan<float> values) => Write(rows, values, SampleType.Float32);

    /// <inheritdoc/>
    public override void Write(Rows rows, ReadOnlySpan<double> values) => Write(rows, values, SampleType.Float64);

    /// <summary>Writes a whole image of the same size. From a file of the same sample type and scale, every bit is kept.</summary>
    /// <param name="source">The image.</param>
    /// <param name="progress">Receives the fraction done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the copy.</param>
    public void CopyFrom(ImageSource source, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        if (source.Info.Axes != Info.Axes || !source.Info.GetShape().AsSpan().SequenceEqual(Info.GetShape()))
            throw new ArgumentException("The image has another size than the file.", nameof(source));

        double[] values = [];
        ImageReader? reader = straightAlpha is null ? source as ImageReader : null;
        foreach (Rows rows in Info.GetBatches())
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (reader is not null && reader.Info.SampleType == Info.SampleType && reader.Info.Scale == Info.Scale)
            {
                WriteStored(rows, reader.ReadStored(rows));
            }
            else if (reader is { Info.Scale: null } integers && integers.Info.SampleType.IsLongInteger()
                && Info.Scale is null && Info.SampleType.IsLongInteger())
            {
                // Doubles would round integers above 2^53.
                ReadOnlySpan<byte> samples = integers.ReadStored(rows);
                Span<byte> converted = SampleCopy.Take(ref stored, samples.Length);
                WriteClipped(rows, converted, StoredSamples.ChangeSignedness(samples, Info.SampleType, converted));
            }
            else
            {
                int length = rows.Count * Info.Width * Info.Channels;
                if (values.Length < length)
                    values = new double[length];
                source.Read(rows, values.AsSpan(0, length));
                Write(rows, values.AsSpan(0, length));
            }

            progress?.Report((double)rowsWritten / RowCount);
        }
    }

    /// <summary>
    /// Completes the file and puts it in its place. One that belongs to an <see cref="OutputTransaction"/> is only completed and closed,
    /// and appears when that is committed.
    /// </summary>
    /// <param name="cancellationToken">Stops a format that compresses only at the end; the file then does not appear.</param>
    /// <exception cref="InvalidOperationException">Not all rows were written.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Commit(CancellationToken cancellationToken = default)
    {
        ObjectDisposedException.ThrowIf(closed, this);
        Finish(cancellationToken);
        ownTransaction?.Commit(cancellationToken);
        Close();
    }

    /// <summary>Discards the file, unless it was committed.</summary>
    public void Dispose()
    {
        Close();
        ownTransaction?.Dispose();
    }

    internal string Path => output.Name;

    /// <summary>Whether other processes write some of the rows.</summary>
    internal bool IsShared => shared?.Block is not null;

    /// <summary>Completes the working file, if that is not done yet.</summary>
    internal void Finish(CancellationToken cancellationToken)
    {
        if (finished)
            return;
        if (IsShared)
            WriteError.Guard(output.Name, () => JoinParts(cancellationToken));
        if (shared is { Leads: false })
        {
            finished = true;
            Close();
            return;
        }

        if (rowsWritten != RowCount)
            throw new InvalidOperationException($"Only {rowsWritten} of the {RowCount} rows of {output.Name} were written.");
        if (writer is null)
            throw new InvalidOperationException($"The writer of {output.Name} was closed before its file was complete.");
        try
        {
            WriteError.Guard(output.Name, () => writer.Finish(cancellationToken));
            output.WriteSidecars();
        }
        catch
        {
            // A half-finished file must not be finished a second time.
            Dispose();
            throw;
        }

        finished = true;
        if (writer.Warning is { } warning)
            warnings.Add(warning);
        Close();
        losses.Warn(warnings.Add);
        if (clipped > 0)
        {
            warnings.Add($"{clipped} values lie outside the range of {Info.SampleType.Name()} and were clipped. " +
                $"{Mention.Type(SampleType.Float32)} keeps them.");
        }
    }

    internal void Close()
    {
        closed = true;
        writer?.Dispose();
        writer = null;
        output.DeleteWorkingFiles();
    }

    /// <summary>An older file of the same name frees nothing, since it stays until the new one is whole.</summary>
    /// <param name="others">The writers that need room at the same time.</param>
    internal void CheckRoom(IEnumerable<ImageWriter> others)
    {
        if (FileBytes == 0 || Disk.GetFree(output.Folder) is not long free)
            return;
        long needed = FileBytes + others.Where(other => !other.closed).Sum(other => other.GetDiskBytes(output.Folder));
        if (free < needed)
        {
            throw new IOException($"{output.Name}: Cannot be written: {(needed > FileBytes ? "with the other outputs " : "")}it needs " +
                $"{ByteSize.Format(needed)} of disk, and {ByteSize.Format(free)} are free. Make room, or choose another folder.");
        }
    }

    private long RowCount => (long)Info.TimePoints * Info.Depth * Info.Height;

    // What a compressed file will take is not known, and counts as nothing.
    private long FileBytes =>
        format.StoresUncompressed(output.Path, Info) ? (long)((double)Info.SampleCount * Info.SampleType.Size()) : 0;

    private FormatWriter Open()
    {
        ObjectDisposedException.ThrowIf(closed, this);
        return writer ??= format.Create(output, Info, options);
    }

    /// <summary>Flushes this process's rows. Rank 0 then knows of all rows, as if it had written them.</summary>
    private void JoinParts(CancellationToken cancellationToken)
    {
        var part = (IPartWriter)Open();
        double[] seen = losses.State, summary = [];
        try
        {
            summary = part.FinishPart();
        }
        catch (IOException) when (shared!.IsGone)
        {
        }

        double[][] others = shared!.Collect([rowsWritten, clipped, .. seen, .. summary], cancellationToken);
        if (shared.IsGone)
            throw new IOException("its working file was removed during the run.");
        foreach (double[] other in others)
        {
            (rowsWritten, clipped) = (rowsWritten + (long)other[0], clipped + (long)other[1]);
            losses.Merge(other.AsSpan(2, seen.Length));
            part.AddPart(other.AsSpan(2 + seen.Length));
        }
    }

    private void Write<T>(Rows rows, ReadOnlySpan<T> values, SampleType typeOfT)
        where T : struct, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, (long)rows.Count * Info.Width * Info.Channels, nameof(values));
        if (straightAlpha is null)
            Store(rows, values, typeOfT);
        else
            Store(rows, straightAlpha.From(values), SampleType.Float64);
    }

    private void Store<T>(Rows rows, ReadOnlySpan<T> values, SampleType typeOfT)
        where T : struct, IFloatingPointIeee754<T>
    {
        if (Info.SampleType == typeOfT && Info.Scale is null)
        {
            WriteStored(rows, MemoryMarshal.AsBytes(values));
            if (typeOfT == SampleType.Float64)
                losses.Add(rows, values);
            return;
        }

        int length = checked(values.Length * Info.SampleType.Size());
        if (stored.Length < length)
            stored = new byte[length];
        (int outside, bool lostNaN) = StoredSamples.Encode(values, Info.SampleType, Info.Scale, stored);
        if (lostNaN)
        {
            throw new ImageFormatException(
                output.Name, $"{Info.SampleType.Name()} cannot hold the image's NaN values. Use {Mention.Type(SampleType.Float32)}.");
        }

        WriteClipped(rows, stored.AsSpan(0, length), outside);
        losses.Add(rows, values);
    }

    /// <summary>Writes samples of which <paramref name="outside"/> had to be clipped, unless the user did not choose their type.</summary>
    private void WriteClipped(Rows rows, ReadOnlySpan<byte> samples, int outside)
    {
        if (outside > 0 && !mayClip)
        {
            throw new ImageFormatException(
                output.Name, $"Some values lie outside {Info.SampleType.Name()}, the nearest type that {format.Name} " +
                $"has. Use a format such as .nrrd, or {Mention.Type(Info.SampleType)} to clip them.");
        }

        WriteStored(rows, samples);
        clipped += outside;
    }

    private void WriteStored(Rows rows, ReadOnlySpan<byte> samples)
    {
        ObjectDisposedException.ThrowIf(closed, this);
        long row = rows.IndexIn(Info);
        if (row < nextRow || (row > nextRow && !IsShared) || rows.Count > Info.Height - rows.Y || row >= RowCount)
            throw new ArgumentException("Rows must be written once each, in storage order.", nameof(rows));
        if (shared is { Leads: false, Block: null })
            throw new InvalidOperationException($"Only rank 0 writes {output.Name}, unless a run shares it out.");
        try
        {
            Open().Write(rows, samples);
        }
        catch (IOException) when (shared is { IsGone: true })
        {
            // The process that removed it is about to end the job, with the true cause.
        }
        catch (Exception error) when (WriteError.IsFromSystem(error))
        {
            throw WriteError.For(output.Name, error);
        }

        (rowsWritten, nextRow) = (rowsWritten + rows.Count, row + rows.Count);
    }
}
