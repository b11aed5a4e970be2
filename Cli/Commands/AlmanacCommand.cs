using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

/// <summary>A command: its arguments, an example for its help, and what it does with a client.</summary>
internal abstract class AlmanacCommand : Command
{
    protected static readonly Argument<string> Dataset = new("DATASET") { Description = "The dataset's name." };

    protected AlmanacCommand(string name, string summary, string example, params IEnumerable<Symbol> symbols)
        : base(name, summary)
    {
        foreach (var symbol in symbols.Concat(CommonOptions.All).Concat(IsLocal ? [] : ClusterOptions.All))
        {
            if (symbol is Option option)
            {
                Add(option);
            }
            else
            {
                Add((Argument)symbol);
            }
        }

        Example = $"almanac {name} {example}".TrimEnd();
        SetAction(async (given, cancellationToken) =>
        {
            var screen = new Screen(given.GetValue(CommonOptions.Json));
            if (!IsLocal && ClusterOptions.IsRemote(given))
            {
                await using var client = ClusterOptions.Connect(given);
                await Run(given, client, screen, cancellationToken);
            }
            else
            {
                await using var home = new HomeConnection(given, Trains(given));
                await Run(given, home.Client, screen, cancellationToken);
            }
        });
    }

    public string Example { get; }

    /// <summary>The command is about this machine, and takes no server or gateway.</summary>
    protected virtual bool IsLocal => false;

    protected virtual bool Trains(ParseResult given) => false;

    protected abstract Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken);
}
