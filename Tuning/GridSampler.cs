using System.Text.Json.Serialization;

namespace Almanac.Tuning;

/// <summary>One model's part of a search.</summary>
/// <param name="Round">Lower rounds are exhausted first.</param>
/// <param name="Kept">The grid's points to try, or null for all.</param>
internal sealed record ModelGrid(string Model, int Round, Grid Grid, IReadOnlyList<int>? Kept = null)
{
    [JsonIgnore]
    public int Count => Kept?.Count ?? (int)Grid.Count;

    public Configuration this[int index] => Grid[Kept?[index] ?? index];
}

/// <summary>
/// Walks several models' grids by index, without listing them. The models of a round take turns, so that a budget
/// that ends early has tried each.
/// </summary>
internal sealed record GridSampler(IReadOnlyList<ModelGrid> Grids, int Limit = int.MaxValue)
{
    [JsonIgnore]
    public int Count => Math.Min(Limit, Grids.Sum(grid => grid.Count));

    public (string Model, Configuration Point) this[int index]
    {
        get
        {
            foreach (var round in Grids.GroupBy(grid => grid.Round).OrderBy(round => round.Key))
            {
                // Between one grid running out and the next, the same models take whole turns.
                var taken = 0;
                foreach (var size in round.Select(grid => grid.Count).Distinct().Order())
                {
                    var left = round.Where(grid => grid.Count >= size).ToList();
                    if (index < (size - taken) * left.Count)
                    {
                        var (turn, place) = Math.DivRem(index, left.Count);
                        return (left[place].Model, left[place][taken + turn]);
                    }

                    (index, taken) = (index - (size - taken) * left.Count, size);
                }
            }

            throw new ArgumentOutOfRangeException(nameof(index));
        }
    }
}
