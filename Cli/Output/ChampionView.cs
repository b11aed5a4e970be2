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

        screen.Table([">Horizon", "Champion", "Search", ">Data version", "Pinned", "Before it"], champions.Select(champion => new[]
        {
            champion.LastStepOnly ? $"only {champion.Horizon}" : $"{champion.Horizon}",
            Words.Trial(champion.Model),
            champion.Model.Search,
            $"{champion.DataVersion}",
            champion.Pinned ? "yes" : "",
            string.Join(", ", champion.Previous.Select(trial => trial.Search)),
        }));
    }
}
