namespace Aniso;

/// <summary>What a channel is called, and the colour in which viewers show it.</summary>
/// <param name="Name">Its name, such as "DAPI"; null if it has none.</param>
/// <param name="Colour">The colour of its brightest value, as 0xRRGGBB; null if it has none.</param>
public readonly record struct ChannelLabel(string? Name, int? Colour);
