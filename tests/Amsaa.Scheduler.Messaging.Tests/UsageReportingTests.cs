using Amsaa.Scheduler.Messaging.Connection;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Amsaa.Scheduler.Messaging.Tests;

public sealed class UsageReportingTests
{
    private const string Variable = "MASSTRANSIT_USAGE_TELEMETRY";

    /// <summary>The bus is only configured here. It is never started.</summary>
    [Fact]
    public void MassTransit_is_told_in_both_ways_not_to_report_usage()
    {
        Environment.SetEnvironmentVariable(Variable, null);
        Assert.True(BrokerAddress.TryParse("amqp://127.0.0.1", out BrokerAddress address));
        var services = new ServiceCollection();

        BrokerSetup.AddTo(services, address);

        Assert.Equal("false", Environment.GetEnvironmentVariable(Variable));
        Environment.SetEnvironmentVariable(Variable, null);
        using ServiceProvider provider = services.BuildServiceProvider();
        Assert.False(provider.GetRequiredService<IOptions<UsageTelemetryOptions>>().Value.Enabled);
    }
}
