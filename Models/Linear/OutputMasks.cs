namespace Almanac.Models.Linear;

/// <summary>Which samples each output of a regression lacks. Outputs that lack the same ones share one factorisation.</summary>
internal sealed class OutputMasks(int samples, int outputs)
{
    private readonly byte[]?[] missing = new byte[outputs][];

    public long Bytes => missing.Sum(bits => bits?.LongLength ?? 0);

    /// <summary>Notes a sample's NaN outputs and sets them to zero.</summary>
    public void Take(int sample, Span<double> values)
    {
        for (var output = 0; output < values.Length; output++)
        {
            if (double.IsNaN(values[output]))
            {
                (missing[output] ??= new byte[(samples + 7) / 8])[sample / 8] |= (byte)(1 << (sample % 8));
                values[output] = 0;
            }
        }
    }

    /// <summary>The outputs that have any samples, grouped by which ones.</summary>
    public IEnumerable<(int[] Outputs, int[] Present)> Patterns() => Enumerable.Range(0, outputs)
        .GroupBy(output => Convert.ToBase64String(missing[output] ?? []))
        .Select(alike => (Outputs: alike.ToArray(), Present: Present(missing[alike.First()])))
        .Where(pattern => pattern.Present.Length > 0);

    private int[] Present(byte[]? bits) =>
        [.. Enumerable.Range(0, samples).Where(sample => bits is null || (bits[sample / 8] & (1 << (sample % 8))) == 0)];
}
