using System.Numerics.Tensors;

namespace Almanac.Models.Ensembles;

/// <summary>
/// Finds the shares, none negative and together 1, that minimise a mix's loss relative to its best member's, plus a temperature
/// times their divergence from prior shares. Members whose losses differ by less than the temperature keep about their prior.
/// </summary>
/// <param name="errors">For each member, its signed errors, scaled so that the loss is their plain sum.</param>
/// <param name="squared">Whether that is a sum of squares, and not of magnitudes.</param>
internal sealed class Mixing(float[][] errors, bool squared)
{
    private const int Steps = 40;

    private readonly float[] mixed = new float[errors[0].Length];

    public double Loss(double[] shares)
    {
        Array.Clear(mixed);
        for (var member = 0; member < errors.Length; member++)
        {
            TensorPrimitives.MultiplyAdd(errors[member], (float)shares[member], mixed, mixed);
        }

        return Total(mixed);
    }

    /// <summary>By mirror descent from the prior.</summary>
    public double[] Shares(double[] prior, double temperature)
    {
        // Where some member is exact, the others are to be driven out.
        var best = Math.Max(errors.Min(Total), 1e-6 * errors.Max(Total));
        var (shares, rate, slopes) = (prior, 1.0, new float[mixed.Length]);
        for (var step = 0; step < Steps && best > 0; step++)
        {
            var objective = Objective(shares);
            for (var i = 0; i < mixed.Length; i++)
            {
                slopes[i] = squared ? 2 * mixed[i] : MathF.Sign(mixed[i]);
            }

            var gradients = shares.Select((share, member) => share == 0
                ? double.PositiveInfinity
                : TensorPrimitives.Dot(errors[member], slopes) / best + temperature * Math.Log(share / prior[member])).ToArray();
            var moved = shares.Zip(gradients, (share, gradient) => share * Math.Exp(rate * (gradients.Min() - gradient))).ToArray();
            var next = Array.ConvertAll(moved, share => share / moved.Sum());
            (shares, rate) = Objective(next) <= objective ? (next, Math.Min(rate * 1.5, 1 / temperature)) : (shares, rate / 3);
        }

        return shares;

        double Objective(double[] tried) =>
            Loss(tried) / best + temperature * tried.Zip(prior, (share, before) => share == 0 ? 0 : share * Math.Log(share / before)).Sum();
    }

    private double Total(float[] values) => squared ? TensorPrimitives.SumOfSquares(values) : TensorPrimitives.SumOfMagnitudes(values);
}
