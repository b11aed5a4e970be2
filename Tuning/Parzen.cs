namespace Almanac.Tuning;

/// <summary>A density on the unit cube: a kernel round each of some points, and an even one so that nowhere is ruled out.</summary>
internal sealed class Parzen
{
    /// <summary>The even kernel weighs as much as this many average points.</summary>
    private const double EvenWeight = 3;

    private const double Narrowest = 0.02, Widest = 0.2, WordRedrawChance = 0.6;

    /// <summary>Some steps of a draw are longer than the kernel, which lets a search follow a flat valley.</summary>
    private const double LeapChance = 0.2, LeapLength = 4;

    private readonly IReadOnlyList<Ruler> rulers;
    private readonly double[][] centres;
    private readonly double[] weights;

    /// <summary>On an ordered dimension a standard deviation; on another, the chance that the value is drawn afresh.</summary>
    private readonly double[] widths;

    /// <param name="points">A place that is NaN spreads the kernel evenly along that dimension.</param>
    /// <param name="trials">The more there have been, the narrower the kernels may be.</param>
    public Parzen(UnitCube cube, IReadOnlyList<(double[] Places, double Weight)> points, int trials)
    {
        rulers = cube.Rulers;
        centres = [.. points.Select(point => point.Places), [.. rulers.Select(_ => double.NaN)]];
        weights = [.. points.Select(point => point.Weight), EvenWeight * points.Select(point => point.Weight).DefaultIfEmpty(1).Average()];
        var width = Math.Clamp(2.0 / trials, Narrowest, Widest);
        widths = [.. rulers.Select(ruler => ruler.IsOrdered ? Math.Max(width, 0.5 / ruler.Count) : WordRedrawChance)];
    }

    public double[] Draw(Draws draws) => [.. centres[draws.Among(weights)].Select((centre, axis) => Draw(centre, axis, draws))];

    /// <summary>Up to a constant factor.</summary>
    public double Density(double[] places)
    {
        var sum = 0.0;
        for (var kernel = 0; kernel < centres.Length; kernel++)
        {
            var (height, exponent) = (weights[kernel], 0.0);
            for (var axis = 0; axis < places.Length; axis++)
            {
                var (distance, width) = (places[axis] - centres[kernel][axis], widths[axis]);
                if (double.IsNaN(distance))
                {
                    continue;
                }

                if (rulers[axis].IsOrdered)
                {
                    height /= width * Math.Sqrt(Math.Tau);
                    exponent -= distance * distance / (2 * width * width);
                }
                else
                {
                    height *= width + (distance == 0 ? (1 - width) * rulers[axis].Count : 0);
                }
            }

            sum += height * Math.Exp(exponent);
        }

        return sum;
    }

    private double Draw(double centre, int axis, Draws draws)
    {
        if (double.IsNaN(centre))
        {
            return draws.Uniform();
        }

        if (!rulers[axis].IsOrdered)
        {
            return draws.Uniform() < widths[axis] ? draws.Uniform() : centre;
        }

        var step = widths[axis] * (draws.Uniform() < LeapChance ? LeapLength : 1);
        double place;
        do
        {
            place = centre + step * draws.Normal();
        }
        while (place is < 0 or > 1);
        return place;
    }
}
