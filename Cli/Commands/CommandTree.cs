using System.CommandLine;
using System.CommandLine.Help;
using Almanac.Cli.Options;

namespace Almanac.Cli.Commands;

internal static class CommandTree
{
    /// <summary>Every command, in the order of the help. The first one's example is also the whole program's.</summary>
    public static RootCommand Build()
    {
        var root = new RootCommand("Searches over forecasters for a table of time series, and serves the best one's forecasts.")
        {
            new ForecastCommand(),
            new InspectCommand(),
            new UploadCommand(),
            new AppendCommand(),
            new DatasetsCommand(),
            new SearchCommand(),
            new StatusCommand(),
            new LeaderboardCommand(),
            new CancelCommand(),
            new PredictCommand(),
            new ExplainCommand(),
            new ChampionsCommand(),
            ChampionCommand.Pin(),
            ChampionCommand.Unpin(),
            ChampionCommand.RollBack(),
            new ExportCommand(),
            new ImportCommand(),
            new LiveCommand(),
            new RetrainCommand(),
            new DeleteCommand(),
            new ModelsCommand(),
            new ServeCommand(),
            new DoctorCommand(),
            new WorkCommand(),
        };
        root.Options.OfType<HelpOption>().Single().Action = new ExampleHelp();
        return root;
    }
}
