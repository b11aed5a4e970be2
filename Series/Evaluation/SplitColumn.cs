using Almanac.Series.Tables;

namespace Almanac.Series.Evaluation;

/// <summary>A text column that names each row's part, most often one part for a whole group.</summary>
internal sealed class SplitColumn
{
    private readonly Column column;

    public SplitColumn(Schema schema, string name)
    {
        Position = schema.Columns.ToList().FindIndex(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        column = Position >= 0
            ? schema.Columns[Position]
            : throw new InputException($"--split-column: {Names.Unknown("column", name, schema.Columns.Select(known => known.Name))}");
        if (column.Kind != ColumnKind.Category)
        {
            throw new InputException($"--split-column is '{name}', which holds numbers; it must hold train, validation and test.");
        }
    }

    public int Position { get; }

    /// <summary>A row with no label, such as a gap, belongs to the part before it.</summary>
    public GroupSplit Of(SeriesGroup group, int rows)
    {
        var parts = column.Labels.Select(PartOf).ToArray();
        var (reached, validation, test) = (Part.Training, rows, rows);
        for (var row = 0; row < rows; row++)
        {
            var part = group.Columns[Position][row] is var code && double.IsNaN(code) ? reached : parts[(int)code];
            reached = part >= reached ? part : throw new InputException(
                $"--split-column '{column.Name}' goes back to '{column.Labels[(int)code]}' at row {row}" +
                $"{(group.Id is null ? "" : $" of group '{group.Id}'")}; training must come first, and test last.");
            validation = part >= Part.Validation ? Math.Min(validation, row) : validation;
            test = part == Part.Test ? Math.Min(test, row) : test;
        }

        return new GroupSplit(validation, test, rows);
    }

    private Part PartOf(string label) => label.ToLowerInvariant() switch
    {
        "train" or "training" => Part.Training,
        "val" or "valid" or "validate" or "validation" or "dev" => Part.Validation,
        "test" or "testing" => Part.Test,
        _ => throw new InputException($"--split-column '{column.Name}' has '{label}'; its values must be train, validation or test."),
    };
}
