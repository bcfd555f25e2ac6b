using System.CommandLine;
using System.Net;
using System.Text.Json;
using Amsaa.Scheduler.Core.Formats;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>The daemon's answer to a request that succeeded.</summary>
internal sealed record DaemonAnswer(HttpStatusCode Status, JsonElement Body, string? ETag)
{
    public T As<T>() =>
        Body.Deserialize<T>(WireJson.Options) ?? throw new JsonException("The daemon's answer is empty.");

    /// <summary>Prints the daemon's own document with <c>--json</c>, and otherwise shows it to a person.</summary>
    /// <returns>The exit code.</returns>
    public int Print<T>(ParseResult parsed, Action<T> showToPerson)
    {
        parsed.Print(Body, () => showToPerson(As<T>()));
        return ExitCode.Done;
    }
}
