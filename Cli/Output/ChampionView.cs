namespace Almanac.Cli.Output;

internal static class ChampionView
{
    public static void Write(Screen screen, params IReadOnlyList<ChampionInfo> champions)
    {
        if (champions.Count == 0)
        {
            screen.Line("No champion yet. Run a search first.");
            return;
        }

        string[] headers = [">Horizon", "Champion", "Search", ">Data version", "Crowned", "Pinned", "Before it"];
        screen.Table(headers, champions.Select(champion => new[]
        {
            champion.LastStepOnly ? $"only {champion.Horizon}" : $"{champion.Horizon}",
            Words.Trial(champion.Model),
            champion.Model.Search,
            $"{champion.DataVersion}",
            Words.Ago(champion.CrownedAt),
            champion.Pinned ? "yes" : "",
            string.Join(", ", champion.Previous.Select(trial => trial.Search)),
        }));
    }
}
