using System.Buffers;
using System.Globalization;
using Amsaa.Scheduler.Core.Text;
using Microsoft.AspNetCore.Http.Features;

namespace Amsaa.Scheduler.Web.Http;

/// <summary>The parts of a request that the framework's binding would get wrong.</summary>
internal static class Requests
{
    private const int SegmentOfId = 4;

    /// <summary>Routing decodes %25 but not %2F, so it cannot tell "a/b" from "a%2Fb". The request line can.</summary>
    public static string PortfolioId(this HttpRequest request, string routed)
    {
        string rawTarget = request.HttpContext.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget;
        string[] segments = rawTarget.Split('?')[0].Split('/');
        bool asRouted = segments is ["", ..] && segments.Length == request.Path.Value?.Split('/').Length;
        return asRouted ? Uri.UnescapeDataString(segments[SegmentOfId]) : routed;
    }

    /// <summary>A name that a request only claims is dropped once there is a proven one.</summary>
    public static string Actor(this HttpRequest request, string? claimed) =>
        RequestCredentials.CallerOf(request).Actor ?? Actors.HttpAs(claimed);

    /// <summary>Null when the parameter is anything but digits. An empty one counts as absent.</summary>
    public static long? WholeNumber(string? parameter, long absent)
    {
        if (string.IsNullOrEmpty(parameter))
        {
            return absent;
        }

        bool isNumber = long.TryParse(parameter, NumberStyles.None, CultureInfo.InvariantCulture, out long number);
        return isNumber ? number : null;
    }

    /// <summary>Null when the parameter is neither true nor false. Its name alone means true.</summary>
    public static bool? Flag(string? parameter) => parameter switch
    {
        null => false,
        "" => true,
        _ => bool.TryParse(parameter, out bool flag) ? flag : null,
    };

    /// <summary>Stops just past <paramref name="limit"/>, so that the parser can say that the body is over.</summary>
    public static async Task<ReadOnlyMemory<byte>> ReadBodyAsync(this HttpRequest request, int limit)
    {
        var body = new ArrayBufferWriter<byte>();
        while (body.WrittenCount <= limit)
        {
            int read = await request.Body.ReadAsync(body.GetMemory(4096), request.HttpContext.RequestAborted);
            if (read == 0)
            {
                break;
            }

            body.Advance(read);
        }

        return body.WrittenMemory;
    }
}
