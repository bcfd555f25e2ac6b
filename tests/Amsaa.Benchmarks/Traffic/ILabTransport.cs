namespace Amsaa.Benchmarks.Traffic;

internal sealed record Command(string CommandId, string Project, string Task);

/// <summary>How a portfolio's labs speak to the daemon.</summary>
internal interface ILabTransport
{
    Task ListenAsync(string portfolio);

    /// <summary>Returns once the report is acknowledged.</summary>
    Task ReportAsync(string portfolio, byte[] report);

    /// <summary>Waits for a command other than these.</summary>
    Task<Command> NextAsync(string portfolio, IReadOnlyCollection<Command> known);
}
