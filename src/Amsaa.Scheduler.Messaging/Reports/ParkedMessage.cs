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
public sealed record ParkedMessage(
    IReadOnlyBasicProperties Sent, byte[] Body, string? User, DateTimeOffset? ParkedAt, string Reason)
{
    private const string ReasonHeader = "MT-Fault-Message";
    private const string ActorHeader = "Amsaa-Actor";
    private const string TimeHeader = "Amsaa-Parked-At";
    private const int IdBytes = 6;
    private const int ShownBytes = 2_000;

    /// <summary>It leaves out the reason, so that a copy that a crash left behind has the same id.</summary>
    public string Id
    {
        get
        {
            byte[] origin = Encoding.UTF8.GetBytes($"{User}\n{ParkedAt:O}\n");
            byte[] hash = SHA256.HashData([.. origin, .. SHA256.HashData(Body)]);
            return Convert.ToHexStringLower(hash, 0, IdBytes);
        }
    }

    public static ParkedMessage Read(IReadOnlyBasicProperties kept, byte[] body)
    {
        string? user = kept.TextHeader(ActorHeader)?.Split(':', 2) is ["amqp", var name] ? name : null;
        bool hasTime = DateTimeOffset.TryParseExact(
            kept.TextHeader(TimeHeader), "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTimeOffset at);
        string reason = kept.TextHeader(ReasonHeader) ?? "No reason was recorded.";
        return new ParkedMessage(kept, body, user, hasTime ? at : null, reason);
    }

    public BasicProperties Properties() => new()
    {
        ContentType = Sent.ContentType,
        ContentEncoding = Sent.ContentEncoding,
        MessageId = Sent.MessageId,
        CorrelationId = Sent.CorrelationId,
        AppId = Sent.AppId,
        Headers = new Dictionary<string, object?>
        {
            [ReasonHeader] = Reason,
            [ActorHeader] = Actors.Amqp(User),
            [TimeHeader] = $"{ParkedAt:O}",
        },
    };

    public ParkedView View()
    {
        string start = Encoding.UTF8.GetString(Body, 0, Math.Min(Body.Length, ShownBytes));
        string shown = UserText.Printable(start) + (Body.Length > ShownBytes ? "…" : "");
        return new ParkedView(Id, ParkedAt, Actors.Amqp(User), UserText.Printable(Reason), Body.Length, shown);
    }
}

/// <param name="Sender">The actor that its event will have.</param>
/// <param name="Body">Its start, read as UTF-8, with control characters spelled out.</param>
public sealed record ParkedView(
    string Id, DateTimeOffset? ParkedAt, string Sender, string Reason, int Bytes, string Body);
