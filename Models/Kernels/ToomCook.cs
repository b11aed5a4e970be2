using MathNet.Numerics.LinearAlgebra;

namespace Almanac.Models.Kernels;

/// <summary>
/// Filters a block of eight rows with eight multiplications, by taking rows and taps as polynomials and multiplying their values at
/// eight points. With six taps that gives three outputs, where the direct way takes eighteen.
/// </summary>
internal static class ToomCook
{
    public const int Points = 8, FewestTaps = 3, MostTaps = 7;

    /// <summary>The eighth is infinity. These keep the rounding error near 1e-5 of the outputs' size.</summary>
    private static readonly double[] Finite = [0, 1, -1, 2, -2, 0.5, -0.5];

    /// <summary>[point, row]: from a block's rows to what multiplies the taps' value at each point.</summary>
    public static float[] FromRows { get; } =
        Array.ConvertAll(CreateMatrix.DenseOfArray(Powers(Points)).Inverse().ToColumnMajorArray(), value => (float)value);

    /// <summary>[point, term]: from a polynomial's terms to its values. Its transpose leads from the products to the outputs.</summary>
    public static double[,] Powers(int terms)
    {
        var powers = new double[Points, terms];
        foreach (var (index, point) in Finite.Index())
        {
            for (var term = 0; term < terms; term++)
            {
                powers[index, term] = Math.Pow(point, term);
            }
        }

        powers[Points - 1, terms - 1] = 1;
        return powers;
    }
}
