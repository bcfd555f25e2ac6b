using System.CommandLine;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli;

/// <summary>Turns the parser's errors into one message that says what to try.</summary>
internal static class UsageError
{
    public static BadInputException Of(ParseResult parsed) =>
        new($"{Describe(parsed)} See {PathOf(parsed.CommandResult.Command)} --help.");

    private static string Describe(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;

        // The parser takes a mistyped option for the file, and then complains of the real file instead.
        string? mistypedOption = command.Arguments
            .SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? [])
            .Select(token => token.Value)
            .Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(token => token.StartsWith("--", StringComparison.Ordinal));
        if (mistypedOption is not null)
        {
            return Unknown("option", mistypedOption.Split('=')[0], command.Options.Append(CommonOptions.Json));
        }

        return parsed.UnmatchedTokens is [var name, ..] && command.Subcommands.Count > 0
            ? Unknown("command", name, command.Subcommands)
            : string.Join(" ", parsed.Errors.Select(error => error.Message).Distinct());
    }

    private static string PathOf(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{PathOf(parent)} {command.Name}" : command.Name;

    private static string Unknown(string noun, string typed, IEnumerable<Symbol> known)
    {
        string[] names = [.. known.Select(symbol => symbol.Name).Distinct()];
        return $"Unknown {noun} {UserText.Quote(typed)}. {Suggestions.For(typed, names)}";
    }
}
