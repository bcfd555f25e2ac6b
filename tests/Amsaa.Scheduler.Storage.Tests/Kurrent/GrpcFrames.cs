using System.Buffers.Binary;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

/// <summary>The server's side of gRPC over HTTP/2, as far as the fake needs it.</summary>
internal static class GrpcFrames
{
    private const int HeaderBytes = 5;

    public static async Task<List<T>> ReceiveAsync<T>(this HttpContext call, MessageParser<T> parser)
        where T : IMessage<T>
    {
        List<T> messages = [];
        byte[] header = new byte[HeaderBytes];
        while (await call.Request.Body.ReadAtLeastAsync(header, HeaderBytes, throwOnEndOfStream: false) == HeaderBytes)
        {
            byte[] body = new byte[BinaryPrimitives.ReadInt32BigEndian(header.AsSpan(1))];
            await call.Request.Body.ReadExactlyAsync(body);
            messages.Add(parser.ParseFrom(body));
        }

        return messages;
    }

    public static async Task SendAsync(this HttpContext call, IMessage message)
    {
        byte[] frame = new byte[HeaderBytes + message.CalculateSize()];
        BinaryPrimitives.WriteInt32BigEndian(frame.AsSpan(1), frame.Length - HeaderBytes);
        message.WriteTo(frame.AsSpan(HeaderBytes));
        await call.Response.Body.WriteAsync(frame);
    }

    public static async Task AnswerAsync(this HttpContext call, Func<HttpContext, Task> answer)
    {
        call.Response.ContentType = "application/grpc";
        try
        {
            await answer(call);
            call.Response.AppendTrailer("grpc-status", "0");
        }
        catch (RpcException refusal)
        {
            call.Response.AppendTrailer("grpc-status", $"{(int)refusal.StatusCode}");
            call.Response.AppendTrailer("grpc-message", refusal.Status.Detail);
            refusal.Trailers.ToList().ForEach(trailer => call.Response.AppendTrailer(trailer.Key, trailer.Value));
        }
    }
}
