using System.CommandLine;
using System.CommandLine.Parsing;
using Almanac.Cli.Commands;
using Almanac.Cli.Options;

namespace Almanac.Product.Tests.CommandLine;

public class HelpTests
{
    private readonly RootCommand root = CommandTree.Build();

    [Fact]
    public void The_help_of_every_command_ends_with_an_example_of_it_that_parses() =>
        Assert.All(root.Subcommands, command => Assert.Same(command, ParseExample(command.Name, "--help").CommandResult.Command));

    [Fact]
    public void The_help_of_the_program_shows_the_main_job() =>
        Assert.Equal("forecast", ParseExample("--help").CommandResult.Command.Name);

    private ParseResult ParseExample(params string[] args)
    {
        using var help = new StringWriter();
        Arguments.Parse(root, args).Invoke(new InvocationConfiguration { Output = help });
        var lines = help.ToString().Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var words = CommandLineParser.SplitCommandLine(lines[^1]).ToArray();
        Assert.Equal(("Example:", "almanac"), (lines[^2], words[0]));
        return Arguments.Parse(root, words[1..]);
    }
}
