using System.CommandLine;
using System.CommandLine.Invocation;
using Almanac.Series;

namespace Almanac.Cli.Options;

/// <summary>Parses the command line, with its --spec file, into a command to run or one clear complaint.</summary>
internal static class Arguments
{
    private static readonly ParserConfiguration Plain = new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false };

    public static ParseResult Parse(RootCommand root, string[] args)
    {
        var parsed = root.Parse(args, Plain);
        if (parsed.GetResult(CommonOptions.Spec) is { Tokens: [var file] })
        {
            args = [.. args, .. SpecFile.Arguments(file.Value, parsed)];
            parsed = root.Parse(args, Plain);
        }

        return parsed.Action is ParseErrorAction ? throw new InputException(Complaint(parsed, args)) : parsed;
    }

    private static string Complaint(ParseResult parsed, string[] args)
    {
        var command = parsed.CommandResult.Command;
        if (command is RootCommand && parsed.UnmatchedTokens is [var word, ..])
        {
            return Names.Unknown("command", word, command.Subcommands.Where(known => !known.Hidden).Select(known => known.Name));
        }

        var options = command.Options.Select(option => option.Name).ToList();
        var unknown = args.Where(arg => arg.StartsWith("--", StringComparison.Ordinal))
            .Select(arg => arg.Split('=')[0])
            .FirstOrDefault(name => command.TreatUnmatchedTokensAsErrors && !options.Contains(name));
        return unknown is null
            ? $"{parsed.Errors[0].Message.Split('\n')[0].Trim()} See 'almanac {command.Name} --help'."
            : Names.Unknown($"{command.Name} option", unknown, options);
    }
}
