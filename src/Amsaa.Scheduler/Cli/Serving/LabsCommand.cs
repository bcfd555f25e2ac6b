using System.CommandLine;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Cli.Settings;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Messaging.Connection;
using Amsaa.Scheduler.SimulatedLabs;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Serving;

internal sealed class LabsCommand : Command
{
    private readonly Argument<string> _file = PortfolioFile.Argument();
    private readonly Option<string> _broker =
        NewOption.Required("--broker", "amqp://…", "The daemon's RabbitMQ broker.");
    private readonly Option<ulong?> _seed = CommonOptions.Seed("Chooses how the tasks end. [default: 0]");

    public LabsCommand()
        : base("lab", "Simulate a portfolio's labs on a broker until Ctrl-C. They send made-up results.")
    {
        this.AddAll(_file, _broker, _seed);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken stop)
    {
        Portfolio portfolio = PortfolioFile.Load(parsed.GetRequiredValue(_file));
        BrokerAddress broker = ServeSettings.ParseBroker(parsed.GetRequiredValue(_broker));
        await using var connection = new LabConnection(broker);
        await CheckReachableAsync(connection, broker, stop);

        IAnsiConsole console = Terminal.ForMessages(parsed.WantsJson());
        string labs = $"{NumberText.Count(portfolio.Labs.Length, "lab")} of {UserText.Quote(portfolio.Name)}";
        console.Say($"Simulating {labs} on {broker}. A tick lasts {Durations.Format(portfolio.Tick)} of real time.");
        var fakeWork = new FakeLabWork(portfolio, parsed.GetValue(_seed) ?? 0);
        int[] reportsByLab = await Task.WhenAll(portfolio.Labs.Select(RunLabAsync));

        int reports = reportsByLab.Sum();
        console.Say($"Stopped after {NumberText.Count(reports, "report")}.");
        if (parsed.WantsJson())
        {
            Terminal.WriteJson(new { reports });
        }

        async Task<int> RunLabAsync(Lab lab)
        {
            void Log(string line) => console.Say($"{lab.Id}: {line}");
            var worklist = new Worklist(lab.Id.Value, fakeWork, log: Log, warn: Log);
            string queue = QueueNames.Commands(portfolio.Name, lab.Id);
            await new BrokerLab(connection, queue, worklist, TimeProvider.System, Log).RunAsync(stop);
            return worklist.ReportsSent;
        }
    }

    // A wrong address should be an error now, and not a wait for ever.
    private static async Task CheckReachableAsync(
        LabConnection connection, BrokerAddress broker, CancellationToken stop)
    {
        try
        {
            await using IChannel channel = await connection.OpenChannelAsync(stop);
        }
        catch (BrokerUnreachableException error)
        {
            string cause = error.GetBaseException().Message;
            throw new CommandException(ExitCode.Failed, $"The broker at {broker} cannot be reached: {cause}");
        }
    }
}
