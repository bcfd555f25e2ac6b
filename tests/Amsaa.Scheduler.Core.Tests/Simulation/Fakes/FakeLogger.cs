using Amsaa.Scheduler.Core.Tests.Simulation.Checking;
using Amsaa.Scheduler.Core.Tests.Simulation.Engine;
using Microsoft.Extensions.Logging;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Fakes;

/// <summary>The worker logs what it did not expect and carries on. Here that fails the run.</summary>
internal sealed class FakeLogger<T>(Loop loop) : ILogger<T>
{
    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        loop.Note($"logged {formatter(state, exception)}");
        if (logLevel >= LogLevel.Error || exception is not null)
        {
            loop.Fail(new Violation(Rule.NoError, $"{formatter(state, exception)} {exception}"));
        }
    }
}
