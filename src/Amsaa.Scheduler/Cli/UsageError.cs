using System.CommandLine;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli;

/// <summary>Turns the parser's complaints into one message with a way forward.</summary>
internal static class UsageError
{
    public static CommandException Of(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string help = $"See {PathOf(command)} --help.";
        string[] options = [.. command.Options.Append(CommonOptions.Json).Select(option => option.Name).Distinct()];

        // The parser takes a mistyped option for the file, and then complains of the real file instead.
        IEnumerable<string> arguments = command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? []).Select(token => token.Value);
        string message = (arguments.Concat(parsed.UnmatchedTokens).FirstOrDefault(token => token.StartsWith("--", StringComparison.Ordinal)), parsed.UnmatchedTokens) switch
        {
            ({ } option, _) => Unknown("option", option.Split('=')[0], options),
            (_, [var name, ..]) when command.Subcommands.Count > 0 => Unknown("command", name, [.. command.Subcommands.Select(known => known.Name)]),
            _ => string.Join(" ", parsed.Errors.Select(error => error.Message).Distinct()),
        };
        return new CommandException(ExitCode.BadInput, $"{message} {help}");
    }

    private static string PathOf(Command command) => command.Parents.FirstOrDefault() is Command parent ? $"{PathOf(parent)} {command.Name}" : command.Name;

    private static string Unknown(string noun, string typed, string[] known) => $"Unknown {noun} {UserText.Quote(typed)}. {Suggestions.For(typed, known)}";
}
