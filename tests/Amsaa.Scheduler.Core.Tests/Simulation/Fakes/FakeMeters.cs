using System.Diagnostics.Metrics;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Fakes;

/// <summary>Its meter has another name, so that daemons in other tests do not export a run's figures.</summary>
internal sealed class FakeMeters : IMeterFactory
{
    private readonly Meter _meter = new("simulation");

    public Meter Create(MeterOptions options) => _meter;

    public void Dispose() => _meter.Dispose();
}
