using System.CommandLine;
using System.CommandLine.Parsing;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Hosting;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>A command that talks to a running daemon, with the options that such commands share.</summary>
internal abstract class RemoteCommand(string name, string description) : Command(name, description)
{
    private const string AddressVariable = "AMSAA_DAEMON";

    private readonly Option<string?> _daemon = NewOption.Text(
        "--daemon", "url", $"The daemon's address. [default: {AddressVariable}, or {DaemonSettings.DefaultUrls}]");

    protected Option<string> PortfolioOption { get; } = NewOption.Required("--portfolio", "id", "The portfolio's id.");

    protected Option<string?> PortfolioOfFileOption { get; } =
        NewOption.Text("--portfolio", "id", "The portfolio's id. [default: the file's name field]");

    protected Option<string?> ByOption { get; } =
        NewOption.Text("--by", "name", "Your name, for the audit trail. [default: your login name]");

    protected Option<bool> PreviewOption { get; } =
        NewOption.Flag("--preview", "Show what would be done, and store nothing.");

    /// <summary>The id is checked first, because one such as ".." would lead to another route.</summary>
    protected static string RouteOf(string portfolio)
    {
        BadInputException.ThrowIfAny(DefinitionHandler.FaultInId(portfolio));
        return $"portfolios/{Uri.EscapeDataString(portfolio)}";
    }

    protected string PortfolioRoute(ParseResult parsed) => RouteOf(parsed.GetRequiredValue(PortfolioOption));

    /// <summary>Null for an account with no name, as in some containers.</summary>
    protected string? UserName(ParseResult parsed) => parsed.GetValue(ByOption) ?? Environment.UserName.NullIfEmpty();

    /// <summary>Adds the command's arguments and options, then <c>--daemon</c>, and sets its action.</summary>
    protected void Configure(params IEnumerable<Symbol> symbols)
    {
        this.AddAll([.. symbols, _daemon]);
        SetAction(async (parsed, stop) =>
        {
            RefuseFlagAsValue(parsed);
            using var daemon = new DaemonClient(ReadAddress(parsed));
            return await RunAsync(parsed, daemon, stop);
        });
    }

    /// <returns>The exit code.</returns>
    protected abstract Task<int> RunAsync(ParseResult parsed, DaemonClient daemon, CancellationToken stop);

    // The parser would take --reason --preview to give the reason "--preview", and the action would be stored.
    private void RefuseFlagAsValue(ParseResult parsed)
    {
        string[] flags = [.. Options.OfType<Option<bool>>().Append(CommonOptions.Json).Select(flag => flag.Name)];
        IEnumerable<Token> values = parsed.Tokens.Where(token => token.Type == TokenType.Argument);
        if (values.FirstOrDefault(value => flags.Contains(value.Value)) is { } flag)
        {
            throw new BadInputException($"The option before {flag.Value} needs a value. See amsaa {Name} --help.");
        }
    }

    private Uri ReadAddress(ParseResult parsed)
    {
        string text = parsed.GetValue(_daemon)
            ?? Environment.GetEnvironmentVariable(AddressVariable).NullIfEmpty()
            ?? DaemonSettings.DefaultUrls;
        if (Uri.TryCreate(text, UriKind.Absolute, out Uri? address)
            && address is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" })
        {
            return address;
        }

        // The text is not repeated, since it may hold a password.
        throw new BadInputException(
            $"The daemon's address, in --daemon or {AddressVariable}, must look like {DaemonSettings.DefaultUrls}, "
            + "with no login or query.");
    }
}
