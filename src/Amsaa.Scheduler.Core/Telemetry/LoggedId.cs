using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Core.Telemetry;

/// <summary>An id in a log message. It is quoted and escaped, so that it cannot break the line or forge one.</summary>
public readonly record struct LoggedId(string Id)
{
    public override string ToString() => UserText.Quote(Id);
}
