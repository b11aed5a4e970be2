using System.Numerics.Tensors;

namespace Almanac.Models.Linear;

/// <summary>Solves symmetric positive systems, given by their upper triangle, as UᵀU x = b.</summary>
internal static class Cholesky
{
    private const int PanelRows = 32;

    /// <summary>Replaces the upper triangle by U.</summary>
    /// <param name="leastPivot">Above zero. It stands in for a pivot that rounding has pushed below it.</param>
    public static void Factor(Matrix system, double leastPivot)
    {
        for (var first = 0; first < system.Rows; first += PanelRows)
        {
            var end = Math.Min(first + PanelRows, system.Rows);
            for (var row = first; row < end; row++)
            {
                var u = system[row];
                u[row] = Math.Max(u[row], leastPivot);
                TensorPrimitives.Divide(u[row..], Math.Sqrt(u[row]), u[row..]);
                for (var below = row + 1; below < end; below++)
                {
                    var rest = system[below][below..];
                    TensorPrimitives.MultiplyAdd(u[below..], -u[below], rest, rest);
                }
            }

            if (end < system.Rows)
            {
                system.AddGram(system, first, end - first, sign: -1, corner: end);
            }
        }
    }

    /// <summary>Replaces b by x.</summary>
    public static void Solve(Matrix factor, Span<double> b)
    {
        SolveLower(factor, b);
        SolveUpper(factor, b);
    }

    /// <summary>Replaces b by U⁻ᵀb.</summary>
    public static void SolveLower(Matrix factor, Span<double> b)
    {
        for (var row = 0; row < b.Length; row++)
        {
            b[row] /= factor[row][row];
            TensorPrimitives.MultiplyAdd(factor[row][(row + 1)..], -b[row], b[(row + 1)..], b[(row + 1)..]);
        }
    }

    /// <summary>Replaces b by U⁻¹b.</summary>
    public static void SolveUpper(Matrix factor, Span<double> b)
    {
        for (var row = b.Length - 1; row >= 0; row--)
        {
            b[row] = (b[row] - TensorPrimitives.Dot<double>(factor[row][(row + 1)..], b[(row + 1)..])) / factor[row][row];
        }
    }
}
