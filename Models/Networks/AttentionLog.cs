using Almanac.Models.Layers;
using Almanac.Series.Windows;
using static TorchSharp.torch;

namespace Almanac.Models.Networks;

/// <summary>Collects the attention weights of a forward pass over one window.</summary>
internal sealed class AttentionLog(WindowSource source)
{
    private readonly List<Attention> entries = [];

    public IReadOnlyList<Attention> Entries => entries;

    /// <summary>Each feature's column, with its label if the column is a category.</summary>
    public IReadOnlyList<string> Features { get; } =
    [
        .. source.Transform.Columns.SelectMany(column =>
            column.Kind == ColumnKind.Category ? column.Labels.Select(label => $"{column.Name}={label}") : [column.Name]),
        .. source.Calendar?.Names ?? [],
    ];

    /// <summary>One weight for each block of rows, oldest first. The newest block ends at <paramref name="newestLag"/>.</summary>
    public void ByLag(string name, Tensor weights, int rows = 1, int newestLag = 0) => Add(name, weights, (weight, i) =>
    {
        var lag = newestLag + ((int)weights.numel() - 1 - i) * rows;
        return new(weight) { FromLag = lag + rows - 1, ToLag = lag };
    });

    public void ByLabel(string name, Tensor weights, Func<int, string> label) =>
        Add(name, weights, (weight, i) => new(weight) { Label = label(i) });

    /// <summary>One weight for each of 1, 2, 3 … cycles in so many rows.</summary>
    public void ByPeriod(string name, Tensor weights, int rows) =>
        Add(name, weights, (weight, i) => new(weight) { Period = rows / (i + 1.0) });

    private void Add(string name, Tensor weights, Func<double, int, AttentionWeight> describe) =>
        entries.Add(new Attention(name, [.. Placement.Store(weights).ToDoubles().Select(describe)]));
}
