namespace Almanac.Models.Files;

/// <summary>Matrices in the model file whose number of rows only the fit decides.</summary>
internal static class StoredRows
{
    public static StoredArray Of(IReadOnlyCollection<double[]> rows, long columns) =>
        StoredArray.Of([.. rows.SelectMany(row => row)], rows.Count, columns);

    public static StoredArray Find(this SavedModel saved, string name, long columns) =>
        StoredArray.Find(saved.Weights, name, saved.Weights.GetValueOrDefault(name)?.Shape.FirstOrDefault() ?? 0, columns);

    public static double[][] Rows(this SavedModel saved, string name, long columns) =>
        [.. saved.Find(name, columns).ToDoubles().Chunk((int)columns)];
}
