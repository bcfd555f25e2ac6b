using System.Net.Mime;
using MassTransit;
using MassTransit.Serialization;

namespace Amsaa.Scheduler.Messaging.Connection;

/// <summary>A message from the broker, whatever it holds.</summary>
internal sealed record Delivery;

/// <summary>
/// Hands every message to the consumer unread, so that both transports share one strict reader. MassTransit's own would
/// read missing fields as defaults, and skip a message with a foreign type header.
/// </summary>
internal sealed class RawBodySerializer : ISerializerFactory, IMessageDeserializer
{
    private readonly SystemTextJsonRawMessageSerializer _json = new(RawSerializerOptions.AnyMessageType);

    public ContentType ContentType => _json.ContentType;

    public IMessageSerializer CreateSerializer() => _json;

    public IMessageDeserializer CreateDeserializer() => this;

    public ConsumeContext Deserialize(ReceiveContext receiveContext) => new BodyConsumeContext(
        receiveContext, Deserialize(receiveContext.Body, receiveContext.TransportHeaders, receiveContext.InputAddress));

    public SerializerContext Deserialize(MessageBody body, Headers headers, Uri? destinationAddress = null) =>
        _json.Deserialize(new StringMessageBody("{}"), EmptyHeaders.Instance, destinationAddress);

    public MessageBody GetMessageBody(string text) => _json.GetMessageBody(text);

    public void Probe(ProbeContext context) => _json.Probe(context);
}
