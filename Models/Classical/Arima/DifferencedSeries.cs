using MathNet.Numerics;

namespace Almanac.Models.Classical;

/// <summary>One target's groups after some differences. A gap carries the last value, and is marked as not observed.</summary>
/// <param name="Operator">The product of the differences taken, as a polynomial in the lag.</param>
internal sealed record DifferencedSeries((double[] Values, bool[] IsObserved)[] Groups, Polynomial Operator, int Differences)
{
    /// <param name="groups">With NaN in their gaps.</param>
    public DifferencedSeries(double[][] groups)
        : this([.. groups.Select(Carried)], new Polynomial(1.0), 0)
    {
    }

    public int Rows => Groups.Sum(group => group.Values.Length);

    public int Observed => Groups.Sum(group => group.IsObserved.Count(observed => observed));

    /// <summary>Carried values would bias a level. They suit a drift, since the jump that ends a gap spans all its rows.</summary>
    public double Mean =>
        Groups.SelectMany(group => group.Values.Where((_, row) => Differences > 0 || group.IsObserved[row])).Average();

    public DifferencedSeries Differenced(int lag) => new(
        [
            .. Groups.Where(group => group.Values.Length > lag).Select(group =>
                (group.Values.Skip(lag).Zip(group.Values, (now, before) => now - before).ToArray(), group.IsObserved[lag..])),
        ],
        Operator * new Polynomial([1, .. new double[lag - 1], -1]),
        Differences + 1);

    /// <summary>Whether the groups that pass a test hold most of the rows.</summary>
    public bool Mostly(Func<double[], bool> test) =>
        Groups.Where(group => group.Values.Length > 1 && test(group.Values)).Sum(group => group.Values.Length) > Rows / 2;

    private static (double[], bool[]) Carried(double[] rows)
    {
        var values = rows.SkipWhile(double.IsNaN).ToArray();
        var isObserved = Array.ConvertAll(values, value => !double.IsNaN(value));
        for (var row = 1; row < values.Length; row++)
        {
            values[row] = isObserved[row] ? values[row] : values[row - 1];
        }

        return (values, isObserved);
    }
}
