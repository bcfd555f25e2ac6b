using System.CommandLine;
using Amsaa.Scheduler.Cli.Settings;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Cli.Auditing;

/// <summary>How <c>replay</c>, <c>verify</c> and <c>export</c> are told which log to read.</summary>
internal sealed class LogOptions
{
    private readonly Option<string?> _store = StoreOptions.Store();
    private readonly Option<string?> _settings = StoreOptions.SettingsFile();
    private readonly Option<string?> _portfolio =
        NewOption.Text("--portfolio", "id", "The portfolio's id. An export needs none.");
    private readonly Argument<string?> _file = new("file")
    {
        Description = "An export to read in place of a store, or - for standard input.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    /// <summary>Adds these options around the command's own, and has it run with the log open.</summary>
    /// <param name="run">Gives the exit code.</param>
    public void AddTo(Command command, Option[] own, Func<ParseResult, LogSource, CancellationToken, Task<int>> run)
    {
        // Otherwise a mistyped option would be taken for the file.
        _file.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: ['-', '-', ..] }])
            {
                result.AddError("Unknown option.");
            }
        });
        command.AddAll([_file, _store, _portfolio, .. own, _settings]);
        command.SetAction(async (parsed, stop) =>
        {
            try
            {
                using LogSource source = await OpenAsync(parsed, stop);
                return await run(parsed, source, stop);
            }
            catch (Exception error) when (error is NotAStoreException or InvalidDataException)
            {
                throw new BadInputException(error.Message);
            }
            catch (Exception error) when (error is LogDamagedException or StoreUnavailableException)
            {
                throw new CommandException(ExitCode.Failed, error.Message);
            }
        });
    }

    public ServeSettings Settings(ParseResult parsed) => StoreOptions.Read(parsed, _store, _settings);

    private Task<LogSource> OpenAsync(ParseResult parsed, CancellationToken stop)
    {
        string? id = parsed.GetValue(_portfolio);
        if (parsed.GetValue(_file) is { } path)
        {
            return parsed.GetValue(_store) is null
                ? LogSource.InExportAsync(path, id, stop)
                : throw new BadInputException("Give an export or --store, but not both.");
        }

        string command = parsed.CommandResult.Command.Name;
        return id is not null
            ? LogSource.InStoreAsync(Settings(parsed).Store, id, stop)
            : throw new BadInputException($"Give --portfolio, or the file of an export. See amsaa {command} --help.");
    }
}
