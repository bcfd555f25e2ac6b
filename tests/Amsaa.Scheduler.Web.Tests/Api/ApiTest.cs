using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Web.Tests.Api;

/// <summary>Gives each test a portfolio of its own, not yet defined, on a shared daemon.</summary>
public abstract class ApiTest(SharedDaemons daemons)
{
    protected HostedDaemon Daemon => daemons.Priority;

    protected PortfolioClient Portfolio { get; } = daemons.Priority.Portfolio(SharedDaemons.NewId());

    protected PortfolioClient Missing => Daemon.Portfolio(SharedDaemons.Missing);
}
