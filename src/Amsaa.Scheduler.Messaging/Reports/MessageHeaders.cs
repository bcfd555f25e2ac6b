using System.Text;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Messaging.Reports;

internal static class MessageHeaders
{
    public static object? Header(this IReadOnlyBasicProperties properties, string name) =>
        properties.Headers is { } headers && headers.TryGetValue(name, out object? value) ? value : null;

    /// <summary>The client gives a header's text as bytes.</summary>
    public static string? TextHeader(this IReadOnlyBasicProperties properties, string name) =>
        properties.Header(name) is byte[] utf8 ? Encoding.UTF8.GetString(utf8) : null;
}
