using System.CommandLine;
using Amsaa.Scheduler.Cli.Settings;

namespace Amsaa.Scheduler.Cli.Auditing;

/// <summary>How <c>replay</c>, <c>verify</c> and <c>export</c> are told which log to read.</summary>
internal sealed class LogOptions
{
    private readonly Argument<string?> _file = new("file") { Description = "An export to read in place of a store, or - for standard input.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string?> _portfolio = new("--portfolio") { Description = "The portfolio's id. An export needs none.", HelpName = "id" };
    private readonly Option<string?> _store = StoreOptions.Store(), _settings = StoreOptions.SettingsFile();

    public Command NewCommand(string name, string description, params Option[] own)
    {
        // Otherwise a mistyped option would be taken for the file.
        _file.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: ['-', '-', ..] }])
            {
                result.AddError("Unknown option.");
            }
        });
        var command = new Command(name, description) { _file, _store, _portfolio };
        Array.ForEach([.. own, _settings], command.Options.Add);
        return command;
    }

    public ServeSettings Settings(ParseResult parsed) => new(parsed.GetValue(_settings), new() { ["Store"] = parsed.GetValue(_store) });

    /// <param name="use">Gives the exit code. A failure of the log's becomes a <see cref="CommandException"/>.</param>
    public Task<int> UseAsync(ParseResult parsed, Func<LogSource, Task<int>> use, CancellationToken stop) =>
        (parsed.GetValue(_file), parsed.GetValue(_store), parsed.GetValue(_portfolio)) switch
        {
            (not null, not null, _) => throw new CommandException(ExitCode.BadInput, "Give an export or --store, but not both."),
            ({ } path, _, var id) => LogSource.UseAsync(() => LogSource.InExportAsync(path, id, stop), use),
            (_, _, { } id) => LogSource.UseAsync(() => LogSource.InStoreAsync(Settings(parsed).Store, id, stop), use),
            _ => throw new CommandException(ExitCode.BadInput, $"Give --portfolio, or the file of an export. See amsaa {parsed.CommandResult.Command.Name} --help."),
        };
}
