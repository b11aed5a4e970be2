using Almanac.Series.Reading.Shape;

namespace Almanac.Series.Reading;

/// <summary>The roles that the user gave to columns, checked against the header.</summary>
internal sealed class GivenRoles
{
    private readonly OrderedDictionary<string, (ColumnRole Role, string Option)> given = [];

    public GivenRoles(Header header, ReadOptions options)
    {
        Give(options.Time, ColumnRole.Time, "--time");
        Give(options.Group?.Split(',') ?? [], ColumnRole.Group, "--group");
        Give(options.Targets, ColumnRole.Target, "--target");
        Give(options.Known, ColumnRole.Known, "--known");
        Give(options.Ignore, ColumnRole.Ignored, "--ignore");

        void Give(IReadOnlyList<string> typed, ColumnRole role, string option)
        {
            foreach (var name in header.Resolve(typed))
            {
                if (!given.TryAdd(name, (role, option)) && given[name].Role != role)
                {
                    throw new InputException($"Column '{name}' is in both {given[name].Option} and {option}. Give it one role.");
                }
            }
        }
    }

    public ColumnRole? this[string name] => given.TryGetValue(name, out var entry) ? entry.Role : null;

    /// <summary>The columns with a role, in the order given.</summary>
    public List<string> With(ColumnRole role) => [.. given.Where(entry => entry.Value.Role == role).Select(entry => entry.Key)];
}
