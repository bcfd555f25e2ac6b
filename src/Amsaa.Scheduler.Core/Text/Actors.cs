using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Core.Text;

/// <summary>Who an event says caused it. Where nobody has proved a name, it says only how the request came.</summary>
public static class Actors
{
    public const string Daemon = "daemon";
    public const string Http = "http";
    public const string CommandLine = "command-line";

    /// <param name="claimed">The name that the request gave, which nothing checks.</param>
    public static string HttpAs(string? claimed) => string.IsNullOrWhiteSpace(claimed) ? Http : $"{Http}:{UserText.Printable(claimed)}";

    public static string Key(string name) => $"key:{name}";

    /// <summary>The subject comes first because only it is sure to be one person's for ever. Many providers let people choose their names.</summary>
    public static string Oidc(string subject, string? name) => UserText.Printable(string.IsNullOrWhiteSpace(name) || name == subject ? $"oidc:{subject}" : $"oidc:{subject} ({name})");

    /// <param name="userId">The message's user_id, which RabbitMQ checks against the sender's login.</param>
    public static string Amqp(string? userId) => string.IsNullOrEmpty(userId) ? "amqp" : $"amqp:{UserText.Printable(userId)}";
}
