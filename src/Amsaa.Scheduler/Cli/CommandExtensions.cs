using System.CommandLine;

namespace Amsaa.Scheduler.Cli;

/// <summary>Small steps that most commands take.</summary>
internal static class CommandExtensions
{
    /// <summary>Adds arguments, options and subcommands, in the order that help will list them.</summary>
    public static void AddAll(this Command command, params IEnumerable<Symbol> symbols)
    {
        foreach (Symbol symbol in symbols)
        {
            switch (symbol)
            {
                case Argument argument:
                    command.Add(argument);
                    break;
                case Option option:
                    command.Add(option);
                    break;
                case Command subcommand:
                    command.Add(subcommand);
                    break;
            }
        }
    }

    /// <summary>For work that blocks. On another thread, it leaves the parser free to hear Ctrl-C.</summary>
    public static void SetBlockingAction(this Command command, Func<ParseResult, CancellationToken, int> run) =>
        command.SetAction((parsed, stop) => Task.Run(() => run(parsed, stop), stop));

    public static bool WantsJson(this ParseResult parsed) => parsed.GetValue(CommonOptions.Json);

    /// <summary>Prints the document with <c>--json</c>, and otherwise shows the result to a person.</summary>
    public static void Print(this ParseResult parsed, object document, Action showToPerson)
    {
        if (parsed.WantsJson())
        {
            Terminal.WriteJson(document);
        }
        else
        {
            showToPerson();
        }
    }

    /// <summary>An empty variable or setting counts as one that is not set.</summary>
    public static string? NullIfEmpty(this string? text) => string.IsNullOrEmpty(text) ? null : text;

    /// <summary>Whether .NET throws this for a path that is malformed, missing or forbidden.</summary>
    public static bool IsFileError(this Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentException;
}
