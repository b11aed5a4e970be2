namespace Almanac;

/// <param name="Period">In rows.</param>
/// <param name="Amplitude">Of the wave with that period, in the series' own units.</param>
public sealed record SpectrumPoint(double Period, double Amplitude);
