namespace Aniso;

/// <summary>A request for the image as it is at some time during a run.</summary>
/// <param name="Time">The diffusion time, from 0 to that of the run.</param>
/// <param name="Sink">Takes the image.</param>
public readonly record struct Frame(double Time, ImageSink Sink);
