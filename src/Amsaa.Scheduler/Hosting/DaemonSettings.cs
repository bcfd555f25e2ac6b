using Amsaa.Planning;
using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Messaging.Connection;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Http;

namespace Amsaa.Scheduler.Hosting;

/// <summary>All that a daemon is told. It reads nothing from the environment or the working folder by itself.</summary>
public sealed record DaemonSettings
{
    public const string DefaultUrls = LoopbackGuard.DefaultUrl;

    /// <summary>Separated by semicolons. With port 0, the started application says which it took.</summary>
    public string Urls { get; init; } = DefaultUrls;

    public AccessSettings Access { get; init; } = new();

    public required StoreAddress Store { get; init; }

    /// <summary>Null when labs use only HTTP.</summary>
    public BrokerAddress? Broker { get; init; }

    /// <summary>Null to publish no heads, as the demo does.</summary>
    public HeadSettings? Heads { get; init; }

    public string Planner { get; init; } = Planners.Default;

    public TimeSpan Deadline { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Null unless the demo is playing a portfolio on a fast clock.</summary>
    public FastForward? FastForward { get; init; }

    public bool LogToConsole { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Settings for the framework: Kestrel, Logging and OpenTelemetry.</summary>
    public IConfiguration Framework { get; init; } = new ConfigurationBuilder().Build();
}
