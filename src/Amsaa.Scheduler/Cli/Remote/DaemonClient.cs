using System.Net;
using System.Net.Http.Headers;
using System.Net.Mime;
using System.Text.Json;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Formats;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>What the daemon answered to a request that it took.</summary>
internal sealed record DaemonAnswer(HttpStatusCode Status, JsonElement Body, string? ETag)
{
    public T As<T>() => Body.Deserialize<T>(WireJson.Options) ?? throw new JsonException("The daemon's answer is empty.");
}

/// <summary>Every request from a command to a running daemon. Any failure becomes a <see cref="CommandException"/>.</summary>
internal sealed class DaemonClient(Uri address) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    // A redirect would turn a POST into a GET, which would look like success.
    private readonly HttpClient _http = DaemonCredentials.ClientFor(
        address, new SocketsHttpHandler { UseProxy = !address.IsLoopback, AllowAutoRedirect = false, ConnectTimeout = TimeSpan.FromSeconds(10) }, Patience, Environment.GetEnvironmentVariable);

    /// <summary>A query string, without the parameters that are null.</summary>
    public static string Query(params (string Name, string? Value)[] parameters) =>
        QueryString.Create(parameters.Where(given => given.Value is not null).Select(given => KeyValuePair.Create(given.Name, given.Value))).ToUriComponent();

    public Task<DaemonAnswer> GetAsync(string route, CancellationToken stop) => SendAsync(HttpMethod.Get, route, null, stop);

    /// <param name="route">Under <c>/api/v1/</c>, and already escaped.</param>
    /// <param name="explain">The command's own words for a status, where the daemon's would speak of headers.</param>
    public async Task<DaemonAnswer> SendAsync(
        HttpMethod method, string route, byte[]? json, CancellationToken stop, long? ifMatch = null, Func<HttpStatusCode, string?>? explain = null)
    {
        using var request = new HttpRequestMessage(method, $"{address.AbsoluteUri.TrimEnd('/')}/api/v1/{route}");
        request.Content = json is null ? null : new ByteArrayContent(json) { Headers = { ContentType = new MediaTypeHeaderValue(MediaTypeNames.Application.Json) } };
        if (ifMatch is not null)
        {
            request.Headers.IfMatch.Add(new EntityTagHeaderValue($"\"{ifMatch}\""));
        }

        try
        {
            using HttpResponseMessage response = await _http.SendAsync(request, stop);
            byte[] body = await response.Content.ReadAsByteArrayAsync(stop);
            return response is { IsSuccessStatusCode: true, Content.Headers.ContentType.MediaType: MediaTypeNames.Application.Json }
                ? new DaemonAnswer(response.StatusCode, JsonElement.Parse(body), response.Headers.ETag?.Tag.Trim('"'))
                : throw Refusal(response, body, explain?.Invoke(response.StatusCode));
        }
        catch (HttpRequestException error) when (error.HttpRequestError is HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError or HttpRequestError.SecureConnectionError)
        {
            string advice = error.HttpRequestError == HttpRequestError.SecureConnectionError ? DaemonCredentials.CaAdvice : "Start it with amsaa serve, or give its address with --daemon.";
            throw new CommandException(ExitCode.Failed, $"The daemon at {address} cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}. {advice}");
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException && !stop.IsCancellationRequested)
        {
            string doubt = method == HttpMethod.Get ? "" : " It may still have done what was asked.";
            throw new CommandException(ExitCode.Failed, $"The daemon at {address} did not answer: {error.GetBaseException().Message.TrimEnd('.')}.{doubt}");
        }
    }

    public void Dispose() => _http.Dispose();

    private CommandException Refusal(HttpResponseMessage response, byte[] body, string? ownWords)
    {
        if (response.StatusCode == HttpStatusCode.RequestUriTooLong)
        {
            return new CommandException(ExitCode.BadInput, "The request's address is too long for the daemon. Shorten --reason or --by.");
        }

        if (response.Content.Headers.ContentType?.MediaType != MediaTypeNames.Application.ProblemJson)
        {
            return new CommandException(ExitCode.Failed, $"{address} answered with status {(int)response.StatusCode}, but not as the daemon would. Check --daemon.");
        }

        if (response.StatusCode == HttpStatusCode.Unauthorized && _http.DefaultRequestHeaders.Authorization is null)
        {
            return new CommandException(ExitCode.BadInput, $"The daemon at {address} needs to know who you are. {DaemonCredentials.Advice}");
        }

        // Lines are those of the request, which the user did not write.
        ProblemBody? problem = JsonSerializer.Deserialize<ProblemBody>(body, WireJson.Options);
        string? reason = problem?.Problems is [_, ..] faults ? string.Join(' ', faults.Select(fault => fault with { Line = null })) : problem?.Detail;
        return new CommandException((int)response.StatusCode is >= 500 or 429 ? ExitCode.Failed : ExitCode.BadInput, ownWords ?? reason ?? $"The daemon answered with status {(int)response.StatusCode}.");
    }

    private sealed record ProblemBody(string? Detail, InputProblem[]? Problems);
}
