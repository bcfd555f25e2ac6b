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

internal sealed class ServeCommand : Command
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    private readonly Option<string?> _urls = NewOption.Text(
        "--urls",
        "url",
        "Addresses to listen on, separated by ;. Without authentication, only loopback. "
            + $"[default: {DaemonSettings.DefaultUrls}]");
    private readonly Option<string?> _store = StoreOptions.Store();
    private readonly Option<string?> _broker =
        NewOption.Text("--broker", "amqp://…", "The RabbitMQ broker. Without one, labs use HTTP.");
    private readonly Option<string?> _planner = CommonOptions.Planner();
    private readonly Option<TimeSpan?> _deadline = CommonOptions.Deadline();
    private readonly Option<string?> _portfolio =
        NewOption.Text("--portfolio", "file", "A portfolio file to define, with its name as its id.");
    private readonly Option<string?> _keys =
        NewOption.Text("--keys", "file", "A file from amsaa keys add. Requests then need a key.");
    private readonly Option<string?> _heads = NewOption.Text(
        "--heads", "file", "The file that head hashes are added to. [default: the store's path with .heads]");
    private readonly Option<string?> _signingKey =
        NewOption.Text("--signing-key", "file", "An EC private key in PEM, to sign the heads with.");
    private readonly Option<string?> _settings = StoreOptions.SettingsFile();

    public ServeCommand()
        : base("serve", "Run the daemon and its dashboard until Ctrl-C or SIGTERM.")
    {
        this.AddAll(_urls, _store, _broker, _planner, _deadline, _portfolio, _keys, _heads, _signingKey, _settings);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        ServeSettings given = ReadSettings(parsed);
        DaemonSettings settings = given.ForDaemon();
        Portfolio? portfolio = given.PortfolioPath is { } path ? PortfolioFile.Load(path) : null;
        BadInputException.ThrowIfAny(portfolio is null ? null : DefinitionHandler.FaultInId(portfolio.Name));
        IEnumerable<string> warnings = given.Warnings.Concat(ListenAddresses.Warnings(settings));
        Terminal.Error.SayEach(warnings.Select(warning => $"amsaa: {warning}"));

        await using WebApplication app = Daemon.Build(settings);
        try
        {
            bool isPrepared = await TryPrepareStoreAsync(app, portfolio, stop);
            await StartAsync(app, stop);
            Announce(parsed, app, settings);
            while (!isPrepared)
            {
                await Task.Delay(RetryInterval, stop);
                isPrepared = await TryPrepareStoreAsync(app, portfolio, stop);
            }

            await app.WaitForShutdownAsync(stop);
        }
        catch (OperationCanceledException) when (
            stop.IsCancellationRequested || app.Lifetime.ApplicationStopping.IsCancellationRequested)
        {
            await app.StopAsync(CancellationToken.None);
        }
    }

    private ServeSettings ReadSettings(ParseResult parsed) => new(parsed.GetValue(_settings), new()
    {
        ["Urls"] = parsed.GetValue(_urls),
        ["Keys"] = parsed.GetValue(_keys),
        ["Store"] = parsed.GetValue(_store),
        ["Broker"] = parsed.GetValue(_broker),
        ["Planner"] = parsed.GetValue(_planner),
        ["Deadline"] = parsed.GetValue(_deadline) is { } deadline ? Durations.Format(deadline) : null,
        ["Portfolio"] = parsed.GetValue(_portfolio),
        ["Heads"] = parsed.GetValue(_heads),
        ["SigningKey"] = parsed.GetValue(_signingKey),
    });

    /// <summary>False while the store is unavailable. The daemon then starts all the same, and is not ready.</summary>
    private static async Task<bool> TryPrepareStoreAsync(
        WebApplication app, Portfolio? portfolio, CancellationToken stop)
    {
        try
        {
            await app.Services.GetRequiredService<IEventStore>().ProbeAsync(stop);
            if (portfolio is not null)
            {
                await DefineAsync(app.Services.GetRequiredService<DefinitionHandler>(), portfolio, stop);
            }

            return true;
        }
        catch (NotAStoreException error)
        {
            throw new BadInputException(error.Message);
        }
        catch (StoreUnavailableException)
        {
            return false;
        }
        catch (LogDamagedException)
        {
            // The damage has been logged, and stops only its own portfolio.
            return true;
        }
    }

    private static async Task DefineAsync(DefinitionHandler handler, Portfolio portfolio, CancellationToken stop)
    {
        (DefineResult result, PortfolioState state) =
            await handler.StoreAsync(portfolio.Name, portfolio, Actors.CommandLine, stop);
        if (result != DefineResult.Conflict)
        {
            return;
        }

        string name = UserText.Quote(portfolio.Name);
        if (state.Revision <= 1)
        {
            throw new BadInputException(
                $"The store already has a portfolio {name} with other content, at version {state.Version}. "
                + "Start without --portfolio and use amsaa revise, or change the file's name.");
        }

        // A revision must not keep the daemon from starting again with the same flags.
        Terminal.Error.Say(
            $"amsaa: Portfolio {name} was revised at version {state.Revision}, so its file is not used.");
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

    private static void Announce(ParseResult parsed, WebApplication app, DaemonSettings settings)
    {
        string store = settings.Store.ToString();
        string? broker = settings.Broker?.ToString();
        string? heads = settings.Heads?.Path;
        parsed.Print(new { urls = app.Urls, store, broker, heads }, () =>
        {
            string planning = $"planner {settings.Planner}, deadline {Durations.Format(settings.Deadline)}";
            Terminal.Out.Say($"Listening on {string.Join(" and ", app.Urls)}");
            Terminal.Out.Say($"Store {store}, {(broker is null ? "no broker" : $"broker {broker}")}, {planning}");
            Terminal.Out.Say($"Heads go to {heads}, {(settings.Heads?.Key is null ? "unsigned" : "signed")}");
        });
    }
}
