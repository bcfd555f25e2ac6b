using System.CommandLine;
using System.Net.Sockets;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Cli.Settings;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Cli.Serving;

internal static class ServeCommand
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    public static Command Create()
    {
        Option<string?> urls = new("--urls") { Description = $"Addresses to listen on, separated by ;. Without authentication, only loopback. [default: {DaemonSettings.DefaultUrls}]", HelpName = "url" };
        Option<string?> broker = new("--broker") { Description = "The RabbitMQ broker. Without one, labs use HTTP.", HelpName = "amqp://…" };
        Option<string?> portfolio = new("--portfolio") { Description = "A portfolio file to define, with its name as its id.", HelpName = "file" };
        Option<string?> keys = AccessOptions.Keys("A file from amsaa keys add. Requests then need a key.");
        Option<string?> heads = new("--heads") { Description = "The file that head hashes are added to. [default: the store's path with .heads]", HelpName = "file" };
        Option<string?> key = new("--signing-key") { Description = "An EC private key in PEM, to sign the heads with.", HelpName = "file" };
        Option<string?> store = StoreOptions.Store(), planner = CommonOptions.Planner(), file = StoreOptions.SettingsFile();
        Option<TimeSpan?> deadline = CommonOptions.Deadline();
        var command = new Command("serve", "Run the daemon and its dashboard until Ctrl-C or SIGTERM.") { urls, store, broker, planner, deadline, portfolio, keys, heads, key, file };
        command.SetAction((parsed, stop) => RunAsync(
            new ServeSettings(parsed.GetValue(file), new()
            {
                ["Urls"] = parsed.GetValue(urls),
                ["Keys"] = parsed.GetValue(keys),
                ["Store"] = parsed.GetValue(store),
                ["Broker"] = parsed.GetValue(broker),
                ["Planner"] = parsed.GetValue(planner),
                ["Deadline"] = parsed.GetValue(deadline) is { } time ? Durations.Format(time) : null,
                ["Portfolio"] = parsed.GetValue(portfolio),
                ["Heads"] = parsed.GetValue(heads),
                ["SigningKey"] = parsed.GetValue(key),
            }),
            parsed.GetValue(CommonOptions.Json),
            stop));
        return command;
    }

    private static async Task<int> RunAsync(ServeSettings given, bool json, CancellationToken stop)
    {
        DaemonSettings settings = given.ForDaemon();
        Portfolio? portfolio = given.PortfolioPath is { } path ? PortfolioFile.Load(path) : null;
        if (portfolio is not null && DefinitionHandler.FaultInId(portfolio.Name) is { } fault)
        {
            throw new CommandException(ExitCode.BadInput, fault);
        }

        foreach (string warning in given.Warnings.Concat(Listening.Warnings(settings)))
        {
            Terminal.Error.Say($"amsaa: {warning}");
        }

        await using WebApplication app = Daemon.Build(settings);
        try
        {
            bool prepared = await TryPrepareAsync(app, portfolio, stop);
            await StartAsync(app, stop);
            Announce(app, settings, json);
            while (!prepared)
            {
                await Task.Delay(RetryInterval, stop);
                prepared = await TryPrepareAsync(app, portfolio, stop);
            }

            await app.WaitForShutdownAsync(stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested || app.Lifetime.ApplicationStopping.IsCancellationRequested)
        {
            await app.StopAsync(CancellationToken.None);
        }

        return ExitCode.Done;
    }

    /// <summary>False while the store is away. The daemon then starts all the same, and is not ready.</summary>
    private static async Task<bool> TryPrepareAsync(WebApplication app, Portfolio? portfolio, CancellationToken stop)
    {
        try
        {
            await app.Services.GetRequiredService<IEventStore>().ProbeAsync(stop);
            if (portfolio is null)
            {
                return true;
            }

            (DefineResult result, PortfolioState state) = await app.Services.GetRequiredService<DefinitionHandler>().StoreAsync(portfolio.Name, portfolio, Actors.CommandLine, stop);
            if (result == DefineResult.Conflict && state.Revision > 1)
            {
                // A revision must not keep the daemon from starting again with the same flags.
                Terminal.Error.Say($"amsaa: Portfolio {UserText.Quote(portfolio.Name)} was revised at version {state.Revision}, so its file is not used.");
                return true;
            }

            return result != DefineResult.Conflict ? true : throw new CommandException(
                ExitCode.BadInput,
                $"The store already has a portfolio {UserText.Quote(portfolio.Name)} with other content, at version {state.Version}. "
                + "Start without --portfolio and use amsaa revise, or change the file's name.");
        }
        catch (NotAStoreException error)
        {
            throw new CommandException(ExitCode.BadInput, error.Message);
        }
        catch (Exception error) when (error is StoreUnavailableException or LogDamagedException)
        {
            // A damaged log is logged, and stops only its own portfolio.
            return error is LogDamagedException;
        }
    }

    private static async Task StartAsync(WebApplication app, CancellationToken stop)
    {
        try
        {
            await app.StartAsync(stop);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await app.StopAsync(CancellationToken.None);
            throw new CommandException(ExitCode.Failed, $"{error.Message} Choose another address with --urls.");
        }
    }

    private static void Announce(WebApplication app, DaemonSettings settings, bool json)
    {
        if (json)
        {
            Terminal.WriteJson(new { urls = app.Urls, store = settings.Store.ToString(), broker = settings.Broker?.ToString(), heads = settings.Heads?.Path });
        }
        else
        {
            Terminal.Out.Say($"Listening on {string.Join(" and ", app.Urls)}");
            Terminal.Out.Say($"Store {settings.Store}, {(settings.Broker is { } broker ? $"broker {broker}" : "no broker")}, planner {settings.Planner}, deadline {Durations.Format(settings.Deadline)}");
            Terminal.Out.Say($"Heads go to {settings.Heads?.Path}, {(settings.Heads?.Key is null ? "unsigned" : "signed")}");
        }
    }
}
