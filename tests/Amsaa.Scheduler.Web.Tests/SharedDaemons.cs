using Amsaa.Scheduler.Hosting;
using Amsaa.Scheduler.Web.Tests;
using Amsaa.Testing.Daemons;

[assembly: AssemblyFixture(typeof(SharedDaemons))]

namespace Amsaa.Scheduler.Web.Tests;

/// <summary>Daemons for tests that keep to their own portfolios. No test may define <see cref="Missing"/>.</summary>
public sealed class SharedDaemons : IAsyncLifetime
{
    public const string Missing = "missing";

    private static int _lastId;

    private readonly ScratchFolder _folder = new();

    /// <summary>Plans by the priority rule, which is the cheapest.</summary>
    public HostedDaemon Priority { get; private set; }

    public HostedDaemon AmsaaPlus { get; private set; }

    /// <summary>Pages show this planner's proofs and prices. It stops at its proof, long before the deadline.</summary>
    public static DaemonSettings AmsaaPlusSettings(string storePath) =>
        HostedDaemon.SettingsFor(storePath) with { Planner = "amsaa-plus", Deadline = TimeSpan.FromSeconds(10) };

    /// <summary>A portfolio id that no other test has.</summary>
    public static string NewId() => $"portfolio-{Interlocked.Increment(ref _lastId)}";

    public async ValueTask InitializeAsync()
    {
        Priority = await HostedDaemon.StartAsync(_folder.PathOf("priority.db"));
        AmsaaPlus = await HostedDaemon.StartAsync(AmsaaPlusSettings(_folder.PathOf("amsaa-plus.db")));
    }

    public async ValueTask DisposeAsync()
    {
        await Priority.DisposeAsync();
        await AmsaaPlus.DisposeAsync();
        _folder.Dispose();
    }
}
