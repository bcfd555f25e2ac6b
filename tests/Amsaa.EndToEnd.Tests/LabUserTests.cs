using System.Text.Json.Nodes;
using Amsaa.Testing.Brokers;
using Amsaa.Testing.Daemons;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Amsaa.EndToEnd.Tests;

/// <summary>The users that infra/rabbitmq/add-lab-user makes.</summary>
[Collection<SharedBroker>]
public sealed class LabUserTests(BrokerFixture brokers)
{
    [Fact]
    public async Task A_lab_does_its_work_and_can_reach_nothing_else()
    {
        string python = await Python.WithPikaAsync();
        IBroker broker = await brokers.GetAsync();
        Prerequisite.Require(broker.Control is not null, "This test needs rabbitmqctl. Install RabbitMQ, and set AMSAA_TEST_BROKER=local.");
        await using ServedDaemon daemon = await broker.ServeAsync();
        PortfolioClient portfolio = daemon.Portfolio("Größe v1.2");

        // The name of Lab 10's queue begins with that of Lab 1's.
        await portfolio.StartAsync(Samples.Portfolio(projects: 10, labs: 10));
        await portfolio.WaitForEventsAsync("command-dispatched", 10);
        string[] queues = [.. (await portfolio.StateAsync())["labs"]!.AsArray().Select(lab => lab!.Text("queue"))];
        string own = queues[0], other = queues[9];

        Finished added = await AddAsync(broker.Control!, "lab-1", own);
        Assert.True(added.ExitCode == 0, added.Error);
        Assert.Matches("^[0-9a-f]{48}\n$", added.Output);
        var url = new UriBuilder(broker.Url) { UserName = "lab-1", Password = added.Output.Trim() };

        await using (var lab = new ChildProcess(python, [Repository.PathOf("examples/lab.py"), url.Uri.AbsoluteUri, own]))
        {
            JsonNode[] completed = await portfolio.WaitForEventsAsync("task-completed", 2);
            Assert.Equal(2, completed.Length);
            Assert.Equal("", lab.Error);
        }

        await using IConnection connection = await new ConnectionFactory { Uri = url.Uri, AutomaticRecoveryEnabled = false }.CreateConnectionAsync(TestContext.Current.CancellationToken);
        foreach (string queue in (string[])[other, "amsaa.reports", AmqpClient.Parked, "amsaa.plans"])
        {
            await AssertRefusedAsync(connection, channel => channel.BasicGetAsync(queue, autoAck: false));
            await AssertRefusedAsync(connection, channel => channel.QueuePurgeAsync(queue));
        }

        foreach (string exchange in (string[])["", "amq.direct", "amsaa.plans", Scheduler.Core.LabProtocol.QueueNames.MarkOf(own)])
        {
            await AssertRefusedAsync(connection, channel => channel.BasicPublishAsync(exchange, AmqpClient.Parked, "{}"u8.ToArray()).AsTask());
        }

        await AssertRefusedAsync(connection, channel => channel.QueueDeleteAsync(own));
        await AssertRefusedAsync(connection, channel => channel.QueueDeclareAsync("mine"));
        await AssertRefusedAsync(connection, channel => channel.QueueBindAsync(own, "amsaa.reports", ""));
        await AssertRefusedAsync(connection, channel => channel.ExchangeDeleteAsync("amsaa.reports"));
        await AssertRefusedAsync(connection, channel => channel.QueueUnbindAsync("amsaa.reports", "amsaa.reports", ""));
        await AssertRefusedAsync(
            connection,
            channel => channel.BasicPublishAsync("amsaa.reports", "", mandatory: true, new BasicProperties { UserId = "lab-10" }, "{}"u8.ToArray()).AsTask(),
            Constants.PreconditionFailed);
    }

    [Theory]
    [InlineData("amsaa.commands.discovery.Lab 1")]
    [InlineData("amsaa.commands.discovery.*")]
    [InlineData("amsaa.reports")]
    public async Task What_is_not_a_labs_queue_is_refused(string queue)
    {
        // The stand-in keeps a fault in the script away from any broker on this machine.
        using var folder = new ScratchFolder();
        File.CreateSymbolicLink(folder.PathOf("rabbitmqctl"), "/usr/bin/false");

        Finished refused = await AddAsync(new() { ["PATH"] = $"{folder.Root}:/usr/bin:/bin" }, "lab-1", queue);

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains($"\"{queue}\" is not a lab's queue", refused.Error, StringComparison.Ordinal);
    }

    private static async Task<Finished> AddAsync(Dictionary<string, string> environment, params string[] arguments)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It is a shell script.");
        await using var script = new ChildProcess(Repository.PathOf("infra/rabbitmq/add-lab-user"), arguments, environment);
        return await script.WaitForExitAsync();
    }

    private static async Task AssertRefusedAsync(IConnection connection, Func<IChannel, Task> attempt, int code = Constants.AccessRefused)
    {
        await using IChannel channel = await connection.CreateChannelAsync(new CreateChannelOptions(true, true));
        await Assert.ThrowsAnyAsync<OperationInterruptedException>(() => attempt(channel));
        Assert.Equal(code, channel.CloseReason!.ReplyCode);
    }
}
