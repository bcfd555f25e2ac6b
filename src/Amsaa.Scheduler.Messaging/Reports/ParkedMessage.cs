using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using RabbitMQ.Client;

namespace Amsaa.Scheduler.Messaging.Reports;

/// <summary>
/// A message that cannot be used, as it is kept. MassTransit's own error queue would copy every property: the broker
/// refuses another user's user_id, so the message would come back for ever, and an expiration would make it vanish.
/// </summary>
/// <param name="User">The user_id that it was first sent with.</param>
/// <param name="ParkedAt">Null if something else put it in the queue.</param>
public sealed record ParkedMessage(IReadOnlyBasicProperties Sent, byte[] Body, string? User, DateTimeOffset? ParkedAt, string Reason)
{
    private const string ReasonHeader = "MT-Fault-Message", ActorHeader = "Amsaa-Actor", TimeHeader = "Amsaa-Parked-At";
    private const int IdBytes = 6, ShownBytes = 2_000;

    /// <summary>The same for every copy, whatever its reason, so a copy that a crash left behind is not another message.</summary>
    public string Id => Convert.ToHexStringLower(SHA256.HashData([.. Encoding.UTF8.GetBytes($"{User}\n{ParkedAt:O}\n"), .. SHA256.HashData(Body)]), 0, IdBytes);

    public static ParkedMessage Read(IReadOnlyBasicProperties kept, byte[] body)
    {
        string? Header(string name) => kept.Headers?.TryGetValue(name, out object? value) is true && value is byte[] utf8 ? Encoding.UTF8.GetString(utf8) : null;
        return new ParkedMessage(
            kept,
            body,
            Header(ActorHeader)?.Split(':', 2) is ["amqp", var user] ? user : null,
            DateTimeOffset.TryParseExact(Header(TimeHeader), "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTimeOffset at) ? at : null,
            Header(ReasonHeader) ?? "No reason was recorded.");
    }

    public BasicProperties Properties() => new()
    {
        ContentType = Sent.ContentType,
        ContentEncoding = Sent.ContentEncoding,
        MessageId = Sent.MessageId,
        CorrelationId = Sent.CorrelationId,
        AppId = Sent.AppId,
        Headers = new Dictionary<string, object?> { [ReasonHeader] = Reason, [ActorHeader] = Actors.Amqp(User), [TimeHeader] = $"{ParkedAt:O}" },
    };

    public ParkedView View()
    {
        string start = Encoding.UTF8.GetString(Body, 0, Math.Min(Body.Length, ShownBytes));
        return new ParkedView(Id, ParkedAt, Actors.Amqp(User), UserText.Printable(Reason), Body.Length, UserText.Printable(start) + (Body.Length > ShownBytes ? "…" : ""));
    }
}

/// <param name="Sender">The actor that its event will have.</param>
/// <param name="Body">Its start, read as UTF-8, with control characters spelled out.</param>
public sealed record ParkedView(string Id, DateTimeOffset? ParkedAt, string Sender, string Reason, int Bytes, string Body);
