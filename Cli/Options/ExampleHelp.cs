using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Almanac.Cli.Commands;

namespace Almanac.Cli.Options;

/// <summary>The usual help, followed by the command's example.</summary>
internal sealed class ExampleHelp : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var code = new HelpAction().Invoke(parseResult);
        var command = parseResult.CommandResult.Command;
        var example = (command as AlmanacCommand ?? command.Subcommands.OfType<AlmanacCommand>().First()).Example;
        parseResult.InvocationConfiguration.Output.WriteLine($"Example:\n  {example}");
        return code;
    }
}
