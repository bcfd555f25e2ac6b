using System.Text.Json.Nodes;
using Amsaa.Scheduler.Core.LabProtocol;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Amsaa.EndToEnd.Tests;

/// <summary>The users that infra/rabbitmq/add-lab-user makes.</summary>
public sealed class LabUserTests(SharedBroker broker)
{
    [Fact]
    public async Task A_lab_does_its_work_and_can_reach_nothing_else()
    {
        string python = await Python.WithPikaAsync();
        VirtualHost host = await broker.TakeDefaultAsync();
        Dictionary<string, string>? rabbitmqctl = host.Broker.ControlEnvironment;
        Prerequisite.Require(
            rabbitmqctl is not null, "This test needs rabbitmqctl. Install RabbitMQ, and set AMSAA_TEST_BROKER=local.");
        await using ServedDaemon daemon = await host.ServeAsync();
        PortfolioClient portfolio = daemon.Portfolio("Größe v1.2");
        await portfolio.StartAsync(Samples.Portfolio(projects: 10, labs: 10));
        await portfolio.WaitForEventsAsync("command-dispatched", 10);

        // The name of Lab 10's queue begins with that of Lab 1's.
        string[] queues = await portfolio.QueuesAsync();
        string own = queues[0];
        string other = queues[9];

        Finished added = await AddUserAsync(rabbitmqctl!, "lab-1", own);
        Assert.True(added.ExitCode == 0, added.Error);
        Assert.Matches("^[0-9a-f]{48}\n$", added.Output);
        string url = new UriBuilder(host.Url) { UserName = "lab-1", Password = added.Output.Trim() }.Uri.AbsoluteUri;

        await using (var lab = new ChildProcess(python, [Repository.PathOf("examples/lab.py"), url, own]))
        {
            JsonNode[] completed = await portfolio.WaitForEventsAsync("task-completed", 2);
            Assert.Equal(2, completed.Length);
            Assert.Equal("", lab.Error);
        }

        await using AmqpClient user = await AmqpClient.ConnectAsync(url);
        foreach (string queue in (string[])[other, AmqpClient.Reports, AmqpClient.Parked, "amsaa.plans"])
        {
            await AssertRefusedAsync(user, channel => channel.BasicGetAsync(queue, autoAck: false));
            await AssertRefusedAsync(user, channel => channel.QueuePurgeAsync(queue));
        }

        foreach (string exchange in (string[])["", "amq.direct", "amsaa.plans", QueueNames.IntactExchangeOf(own)])
        {
            await AssertRefusedAsync(user, channel => PublishAsync(channel, exchange, AmqpClient.Parked));
        }

        await AssertRefusedAsync(user, channel => channel.QueueDeleteAsync(own));
        await AssertRefusedAsync(user, channel => channel.QueueDeclareAsync("mine"));
        await AssertRefusedAsync(user, channel => channel.QueueBindAsync(own, AmqpClient.Reports, ""));
        await AssertRefusedAsync(user, channel => channel.ExchangeDeleteAsync(AmqpClient.Reports));
        await AssertRefusedAsync(user, channel => channel.QueueUnbindAsync(AmqpClient.Reports, AmqpClient.Reports, ""));
        await AssertRefusedAsync(
            user, channel => PublishAsync(channel, AmqpClient.Reports, "", "lab-10"), Constants.PreconditionFailed);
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

        Finished refused = await AddUserAsync(new() { ["PATH"] = $"{folder.Root}:/usr/bin:/bin" }, "lab-1", queue);

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains($"\"{queue}\" is not a lab's queue", refused.Error, StringComparison.Ordinal);
    }

    private static async Task<Finished> AddUserAsync(Dictionary<string, string> environment, string user, string queue)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It is a shell script.");
        string path = Repository.PathOf("infra/rabbitmq/add-lab-user");
        await using var script = new ChildProcess(path, [user, queue], environment);
        return await script.WaitForExitAsync();
    }

    private static async Task PublishAsync(IChannel channel, string exchange, string key, string? userId = null)
    {
        var properties = new BasicProperties { UserId = userId };
        await channel.BasicPublishAsync(exchange, key, mandatory: false, properties, "{}"u8.ToArray());
    }

    private static async Task AssertRefusedAsync(
        AmqpClient user, Func<IChannel, Task> attempt, int code = Constants.AccessRefused)
    {
        await using IChannel channel = await user.OpenChannelAsync();
        await Assert.ThrowsAnyAsync<OperationInterruptedException>(() => attempt(channel));
        Assert.Equal(code, channel.CloseReason!.ReplyCode);
    }
}
