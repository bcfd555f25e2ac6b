using System.CommandLine;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Cli.Settings;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Cli.Stores;

internal static class CopyCommand
{
    public static Command Create()
    {
        // Leaving one out lets its password come from the environment or the file, where other users cannot see it.
        Option<string?> from = new("--from") { Description = "The store to read. [default: the store in the settings]", HelpName = "store" };
        Option<string?> to = new("--to") { Description = "The store to add to. [default: the store in the settings]", HelpName = "store" };
        Option<string?> portfolio = new("--portfolio") { Description = "The portfolio's id. [default: every portfolio]", HelpName = "id" };
        Option<string?> file = StoreOptions.SettingsFile();
        var command = new Command("copy", "Copy logs to another store with their hashes, adding only what it lacks.") { from, to, portfolio, file };
        command.SetAction(async (parsed, stop) =>
        {
            StoreAddress source = Address(from), target = Address(to);
            if (source.ToString() == target.ToString())
            {
                throw new CommandException(ExitCode.BadInput, $"The source and the target are both {source}. Name another store with --from or --to.");
            }

            List<LogOutcome> logs = await CopyAsync(source, target, parsed.GetValue(portfolio), stop);
            return LogOutcome.Report(logs, source.ToString(), target.ToString(), parsed.GetValue(CommonOptions.Json));

            StoreAddress Address(Option<string?> flag) => new ServeSettings(parsed.GetValue(file), new() { ["Store"] = parsed.GetValue(flag) }).Store;
        });
        return command;
    }

    private static async Task<List<LogOutcome>> CopyAsync(StoreAddress from, StoreAddress to, string? only, CancellationToken stop)
    {
        try
        {
            using IEventStore source = from.Open(readOnly: true), target = to.Open();
            IReadOnlyList<string> known = await source.ListPortfoliosAsync(stop);
            if (only is not null && !known.Contains(only))
            {
                throw new CommandException(ExitCode.BadInput, $"The source has no portfolio {UserText.Quote(only)}. {(known.Count == 0 ? "It is empty." : Suggestions.For(only, known))}");
            }

            await target.ProbeAsync(stop);
            List<LogOutcome> logs = [];
            foreach (string id in only is null ? known : [only])
            {
                logs.Add(await CopyAsync(source, target, id, stop));
            }

            return logs;
        }
        catch (StoreUnavailableException error)
        {
            throw new CommandException(error is NotAStoreException ? ExitCode.BadInput : ExitCode.Failed, error.Message);
        }
    }

    private static async Task<LogOutcome> CopyAsync(IEventStore source, IEventStore target, string id, CancellationToken stop)
    {
        try
        {
            (HashChain end, long copied) = await LogCopy.RunAsync(source, target, id, stop);
            return LogOutcome.Whole(id, end, copied);
        }
        catch (Exception error) when (error is LogDamagedException or LogsDifferException)
        {
            return LogOutcome.Failed(id, error.Message);
        }
    }
}
