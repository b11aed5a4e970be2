using Almanac.Client.Http;

namespace Almanac.Silo.Http;

internal static class Paging
{
    public static PageQuery Checked(this PageQuery page) => page is { Offset: >= 0, Limit: >= 1 and <= PageQuery.MostItems }
        ? page
        : throw new InputException($"The offset of a list must be 0 or more, and its limit from 1 to {PageQuery.MostItems}.");

    public static Page<T> Of<T>(this PageQuery page, IReadOnlyList<T> all) =>
        new([.. all.Skip(page.Checked().Offset).Take(page.Limit)], all.Count - page.Offset > page.Limit ? page.Offset + page.Limit : null);
}
