using Almanac.Grains.Forecasts;
using Almanac.Series;
using Almanac.Series.Tables;

namespace Almanac.Grains.Insights;

/// <summary>The positions of what a query names.</summary>
internal static class Choices
{
    /// <param name="id">Null for the first.</param>
    /// <exception cref="NotFoundException">There is no such group.</exception>
    public static async Task<int> Group(this DatasetView view, string? id) => id is null ? 0 : (await view.Groups([id]))[0];

    /// <param name="name">Null for the first target.</param>
    /// <param name="among">The positions that may be named.</param>
    /// <exception cref="NotFoundException">None of those has the name.</exception>
    public static int Column(this Schema schema, string? name, IEnumerable<int> among)
    {
        var positions = among.ToDictionary(position => schema.Columns[position].Name);
        return name is null ? schema.Targets[0]
            : positions.TryGetValue(name, out var found) ? found
            : throw new NotFoundException(Names.Unknown("series", name, positions.Keys));
    }
}
