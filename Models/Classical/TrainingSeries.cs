using Almanac.Models.Training;

namespace Almanac.Models.Classical;

/// <summary>The training rows as whole series, for models that are not fitted window by window.</summary>
internal static class TrainingSeries
{
    /// <summary>One target's scaled values in each group that has training rows, with NaN in its gaps.</summary>
    public static double[][] Of(Trial trial, int target) =>
    [
        .. trial.Problem.Splits.Index().Where(group => group.Item.Validation > 0).Select(group =>
        {
            var rows = new float[group.Item.Validation];
            trial.Source.Matrix(group.Index).CopyObservedUpTo(rows.Length - 1, target..(target + 1), rows);
            return Array.ConvertAll(rows, value => (double)value);
        }),
    ];
}
