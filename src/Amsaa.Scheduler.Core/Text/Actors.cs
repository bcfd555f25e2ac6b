using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Core.Text;

/// <summary>Who caused an event. If the caller has proved no name, the actor says how the request came.</summary>
public static class Actors
{
    public const string Daemon = "daemon";
    public const string Http = "http";
    public const string CommandLine = "command-line";

    /// <param name="claimed">The name that the request gave, which nothing checks.</param>
    public static string HttpAs(string? claimed) =>
        string.IsNullOrWhiteSpace(claimed) ? Http : $"{Http}:{UserText.Printable(claimed)}";

    public static string Key(string name) => $"key:{name}";

    /// <summary>The subject comes first, as it identifies a person. Many providers let people pick a name.</summary>
    public static string Oidc(string subject, string? name)
    {
        bool hasOwnName = !string.IsNullOrWhiteSpace(name) && name != subject;
        return UserText.Printable(hasOwnName ? $"oidc:{subject} ({name})" : $"oidc:{subject}");
    }

    /// <param name="userId">The message's user_id, which RabbitMQ checks against the sender's login.</param>
    public static string Amqp(string? userId) =>
        string.IsNullOrEmpty(userId) ? "amqp" : $"amqp:{UserText.Printable(userId)}";
}
