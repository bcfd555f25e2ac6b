using System.Net;
using System.Text.Json.Nodes;
using Xunit;

namespace Amsaa.Testing.Daemons;

/// <summary>An HTTP response, read to its end.</summary>
public sealed record Answer(HttpStatusCode Status, string? MediaType, string Body, string? ETag = null)
{
    /// <summary>Every error must also be an RFC 9457 problem.</summary>
    public JsonNode Expect(HttpStatusCode status)
    {
        Assert.True(status == Status, $"Expected {status}, but got {Status}: {Body}");
        Assert.Equal((int)status >= 400 ? "application/problem+json" : "application/json", MediaType);
        return JsonNode.Parse(Body)!;
    }
}
