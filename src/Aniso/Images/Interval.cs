namespace Aniso.Images;

/// <summary>The indices from Start up to, but not including, End.</summary>
internal readonly record struct Interval(int Start, int End)
{
    public int Length => Math.Max(0, End - Start);

    public bool Contains(int index) => index >= Start && index < End;

    public Interval Intersect(Interval other) => new(Math.Max(Start, other.Start), Math.Min(End, other.End));

    /// <summary>Widened on both sides, within 0 to <paramref name="limit"/>. An empty interval stays empty.</summary>
    public Interval Widen(int margin, int limit) => Length == 0 ? this : new(Math.Max(0, Start - margin), Math.Min(limit, End + margin));

    /// <summary>One of <paramref name="count"/> nearly equal parts.</summary>
    public Interval Part(int index, int count) =>
        new(Start + (int)((long)Length * index / count), Start + (int)((long)Length * (index + 1) / count));

    /// <summary>One of the consecutive pieces of <paramref name="size"/>; the last may be shorter.</summary>
    public Interval Piece(int index, int size) => new(Start + index * size, (int)Math.Min(End, Start + (index + 1L) * size));

    public int CountPieces(int size) => (int)(((long)Length + size - 1) / size);
}
