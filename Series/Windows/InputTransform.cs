using System.Text.Json.Serialization;
using Almanac.Series.Evaluation;

namespace Almanac.Series.Windows;

/// <summary>Turns rows into a model's inputs. It is fitted on training rows only, and saved with the model.</summary>
/// <param name="Groups">The ids of the groups that it was fitted on.</param>
/// <param name="Columns">In the order of <see cref="FeatureLayout"/>.</param>
internal sealed record InputTransform(Scaler Scaler, Fill Fill, IReadOnlyList<string?> Groups, IReadOnlyList<InputColumn> Columns)
{
    /// <summary>A category keeps only its most frequent labels, so that a column of free text cannot swamp the inputs.</summary>
    public const int MostLabels = 32;

    private readonly Dictionary<string, int> groupPositions =
        Groups.Index().DistinctBy(group => group.Item ?? "").ToDictionary(group => group.Item ?? "", group => group.Index);

    [JsonIgnore]
    public FeatureLayout Layout => new(Features(ColumnRole.Target), Features(ColumnRole.Past), Features(ColumnRole.Known));

    public static InputTransform Fit(Problem problem, Scaler scaler)
    {
        var schema = problem.Table.Schema;
        var summaries = schema.Columns.Select((_, position) => Summaries(problem, position)).ToArray();
        var largest = problem.Targets.Max(target => summaries[target].Max(summary => summary.Magnitude));
        int[] order = [.. problem.Targets, .. schema.Positions(ColumnRole.Past), .. schema.Positions(ColumnRole.Known)];
        return new(scaler, problem.Protocol.Fill, [.. problem.Table.Groups.Select(group => group.Id)], [.. order.Select(Input)]);

        InputColumn Input(int position)
        {
            var column = schema.Columns[position];
            var input = new InputColumn(column.Name, position, column.Role, column.Kind);
            return column.Kind == ColumnKind.Category
                ? input with { Labels = FrequentLabels(problem, position) }
                : Scaled(input, summaries[position], scaler, largest);
        }
    }

    /// <summary>A group's own scale for each column; null where the pooled one serves, as it does for an unknown group.</summary>
    public Scale?[] OwnScales(string? group) => groupPositions.TryGetValue(group ?? "", out var position)
        ? [.. Columns.Select(column => column.Scales.Count == 0 ? null : column.Scales[position])]
        : new Scale?[Columns.Count];

    private static ColumnSummary[] Summaries(Problem problem, int position) =>
    [
        .. problem.Table.Groups.Zip(
            problem.Splits, (group, rows) => ColumnSummary.Of(group.Columns[position].AsSpan(0, rows.Validation), problem.Protocol.Fill)),
    ];

    private static InputColumn Scaled(InputColumn column, ColumnSummary[] groups, Scaler scaler, double largestTarget)
    {
        var (pooled, isTarget) = (groups.Aggregate(ColumnSummary.Pool), column.Role == ColumnRole.Target);

        // Scaled by itself, a group's constant (a store's floor area, say) would read the same in every group.
        var shared = !isTarget && groups.Any(group => group.Count > 0 && group.Constant);
        return column with
        {
            Pooled = ScaleOf(pooled),
            Scales = shared ? [] : [.. groups.Select(group => group.Count == 0 ? default(Scale?) : ScaleOf(group))],
        };

        Scale ScaleOf(ColumnSummary values)
        {
            var unit = pooled.Constant ? 0 : Unit(values) > 0 ? Unit(values) : Unit(pooled);
            return new Scale(scaler == Scaler.ZScore ? values.Mean : 0, unit, values.Mean, values.Constant);
        }

        double Unit(ColumnSummary values) => scaler switch
        {
            Scaler.ZScore => values.Deviation,
            Scaler.GlobalMax when isTarget => largestTarget,
            _ => values.Magnitude,
        };
    }

    private static string[] FrequentLabels(Problem problem, int position)
    {
        var labels = problem.Table.Schema.Columns[position].Labels;
        return
        [
            .. problem.Table.Groups.Zip(problem.Splits, (group, rows) => group.Columns[position].Take(rows.Validation))
                .SelectMany(codes => codes)
                .Where(code => !double.IsNaN(code))
                .CountBy(code => labels[(int)code])
                .OrderByDescending(label => label.Value)
                .ThenBy(label => label.Key, StringComparer.Ordinal)
                .Take(MostLabels)
                .Select(label => label.Key),
        ];
    }

    private int Features(ColumnRole role) => Columns.Where(column => column.Role == role).Sum(column => column.Features);
}
