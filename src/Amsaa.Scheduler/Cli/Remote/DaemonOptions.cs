using System.CommandLine;
using System.CommandLine.Parsing;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Hosting;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>How the commands that talk to a running daemon are told which daemon, which portfolio and who is asking.</summary>
internal static class DaemonOptions
{
    private const string Variable = "AMSAA_DAEMON";

    public static Option<string> Portfolio() => new("--portfolio") { Description = "The portfolio's id.", HelpName = "id", Required = true };

    public static Option<string?> PortfolioOfFile() => new("--portfolio") { Description = "The portfolio's id. [default: the file's name field]", HelpName = "id" };

    public static Option<string?> By() => new("--by") { Description = "Your name, for the audit trail. [default: your login name]", HelpName = "name" };

    public static Option<bool> Preview() => new("--preview") { Description = "Show what would be done, and store nothing." };

    /// <summary>Null for an account with no name, as in some containers.</summary>
    public static string? NameIn(ParseResult parsed, Option<string?> by) => parsed.GetValue(by) ?? (Environment.UserName is [_, ..] login ? login : null);

    /// <summary>An id such as ".." would otherwise lead to another route.</summary>
    public static string RouteOf(string portfolio) =>
        DefinitionHandler.FaultInId(portfolio) is { } fault ? throw new CommandException(ExitCode.BadInput, fault) : $"portfolios/{Uri.EscapeDataString(portfolio)}";

    /// <summary>Adds <c>--daemon</c>, and runs the command with a client of that daemon. <paramref name="run"/> gives the exit code.</summary>
    public static Command CallingDaemon(this Command command, Func<ParseResult, DaemonClient, CancellationToken, Task<int>> run)
    {
        var daemon = new Option<string?>("--daemon") { Description = $"The daemon's address. [default: {Variable}, or {DaemonSettings.DefaultUrls}]", HelpName = "url" };
        command.Options.Add(daemon);
        command.SetAction(async (parsed, stop) =>
        {
            RefuseSwallowedFlag(command, parsed);
            using var client = new DaemonClient(AddressIn(parsed.GetValue(daemon) ?? (Environment.GetEnvironmentVariable(Variable) is [_, ..] set ? set : DaemonSettings.DefaultUrls)));
            return await run(parsed, client, stop);
        });
        return command;
    }

    /// <summary>Prints the daemon's own document with <c>--json</c>, and otherwise shows it to a person.</summary>
    public static int Show<T>(this DaemonAnswer answer, ParseResult parsed, Action<T> forPeople)
    {
        if (parsed.GetValue(CommonOptions.Json))
        {
            Terminal.WriteJson(answer.Body);
        }
        else
        {
            forPeople(answer.As<T>());
        }

        return ExitCode.Done;
    }

    // The parser would take --reason --preview to give the reason "--preview", and the action would be stored.
    private static void RefuseSwallowedFlag(Command command, ParseResult parsed)
    {
        string[] flags = [.. command.Options.OfType<Option<bool>>().Append(CommonOptions.Json).Select(flag => flag.Name)];
        if (parsed.Tokens.FirstOrDefault(token => token.Type == TokenType.Argument && flags.Contains(token.Value)) is { } swallowed)
        {
            throw new CommandException(ExitCode.BadInput, $"The option before {swallowed.Value} needs a value. See amsaa {command.Name} --help.");
        }
    }

    // The text is not repeated, since it may hold a password.
    private static Uri AddressIn(string text) => Uri.TryCreate(text, UriKind.Absolute, out Uri? address) && address is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
        ? address
        : throw new CommandException(ExitCode.BadInput, $"The daemon's address, in --daemon or {Variable}, must look like {DaemonSettings.DefaultUrls}, with no login or query.");
}
