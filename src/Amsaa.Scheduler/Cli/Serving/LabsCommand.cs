using System.CommandLine;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Messaging.Connection;
using Amsaa.Scheduler.SimulatedLabs;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Serving;

internal static class LabsCommand
{
    public static Command Create()
    {
        Argument<string> file = PortfolioFile.Argument();
        var broker = new Option<string>("--broker") { Description = "The daemon's RabbitMQ broker.", HelpName = "amqp://…", Required = true };
        Option<ulong?> seed = CommonOptions.Seed("Chooses how the tasks end. [default: 0]");
        var command = new Command("lab", "Simulate a portfolio's labs on a broker until Ctrl-C. They send made-up results.") { file, broker, seed };
        command.SetAction((parsed, stop) => RunAsync(
            PortfolioFile.Load(parsed.GetRequiredValue(file)),
            BrokerAddress.TryParse(parsed.GetRequiredValue(broker), out BrokerAddress? address) ? address : throw new CommandException(ExitCode.BadInput, BrokerAddress.Advice),
            parsed.GetValue(seed) ?? 0,
            parsed.GetValue(CommonOptions.Json),
            stop));
        return command;
    }

    private static async Task RunAsync(Portfolio portfolio, BrokerAddress broker, ulong seed, bool json, CancellationToken stop)
    {
        await using var connection = new LabConnection(broker);
        await CheckAsync(connection, broker, stop);

        IAnsiConsole news = json ? Terminal.Error : Terminal.Out;
        news.Say($"Simulating {NumberText.Count(portfolio.Labs.Length, "lab")} of {UserText.Quote(portfolio.Name)} on {broker}. A tick lasts {Durations.Format(portfolio.Tick)} of real time.");
        var bench = new FakeLabWork(portfolio, seed);
        int[] counts = await Task.WhenAll(portfolio.Labs.Select(async lab =>
        {
            void Tell(string line) => news.Say($"{lab.Id}: {line}");
            var work = new Worklist(lab.Id.Value, bench, Tell);
            await new BrokerLab(connection, QueueNames.Commands(portfolio.Name, lab.Id), work, TimeProvider.System, Tell).RunAsync(stop);
            return work.Reports;
        }));

        int reports = counts.Sum();
        news.Say($"Stopped after {NumberText.Count(reports, "report")}.");
        if (json)
        {
            Terminal.WriteJson(new { reports });
        }
    }

    // A wrong address should be an error now, and not a wait for ever.
    private static async Task CheckAsync(LabConnection connection, BrokerAddress broker, CancellationToken stop)
    {
        try
        {
            await using IChannel channel = await connection.OpenChannelAsync(stop);
        }
        catch (BrokerUnreachableException error)
        {
            throw new CommandException(ExitCode.Failed, $"The broker at {broker} cannot be reached: {error.GetBaseException().Message}");
        }
    }
}
