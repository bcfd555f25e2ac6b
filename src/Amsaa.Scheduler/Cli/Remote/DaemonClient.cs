using System.Net;
using System.Net.Http.Headers;
using System.Net.Mime;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Formats;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>Sends requests to a running daemon. Any failure becomes a <see cref="CommandException"/>.</summary>
internal sealed class DaemonClient(Uri address) : IDisposable
{
    private const string JsonType = MediaTypeNames.Application.Json;

    private readonly HttpClient _http = NewHttpClient(address);

    /// <summary>A query string, without the parameters that are null.</summary>
    public static string Query(params (string Name, string? Value)[] parameters)
    {
        IEnumerable<KeyValuePair<string, string?>> given = parameters
            .Where(parameter => parameter.Value is not null)
            .Select(parameter => KeyValuePair.Create(parameter.Name, parameter.Value));
        return QueryString.Create(given).ToUriComponent();
    }

    public Task<DaemonAnswer> GetAsync(string route, CancellationToken stop) =>
        SendAsync(HttpMethod.Get, route, null, stop);

    public Task<DaemonAnswer> PostAsync(string route, JsonObject body, CancellationToken stop) =>
        SendAsync(HttpMethod.Post, route, JsonSerializer.SerializeToUtf8Bytes(body, WireJson.Options), stop);

    /// <param name="route">Under <c>/api/v1/</c>, and already escaped.</param>
    /// <param name="ownMessage">Replaces the daemon's message for one status, where that speaks of headers.</param>
    public async Task<DaemonAnswer> SendAsync(
        HttpMethod method,
        string route,
        byte[]? json,
        CancellationToken stop,
        long? ifMatch = null,
        (HttpStatusCode Status, string Text)? ownMessage = null)
    {
        using var request = new HttpRequestMessage(method, $"{address.AbsoluteUri.TrimEnd('/')}/api/v1/{route}");
        if (json is not null)
        {
            request.Content = new ByteArrayContent(json) { Headers = { ContentType = new(JsonType) } };
        }

        if (ifMatch is not null)
        {
            request.Headers.IfMatch.Add(new EntityTagHeaderValue($"\"{ifMatch}\""));
        }

        try
        {
            using HttpResponseMessage response = await _http.SendAsync(request, stop);
            byte[] body = await response.Content.ReadAsByteArrayAsync(stop);
            return response is { IsSuccessStatusCode: true, Content.Headers.ContentType.MediaType: JsonType }
                ? new DaemonAnswer(response.StatusCode, JsonElement.Parse(body), response.Headers.ETag?.Tag.Trim('"'))
                : throw Refusal(response, body, ownMessage);
        }
        catch (HttpRequestException error) when (AdviceToConnect(error) is { } advice)
        {
            throw Failure("cannot be reached", error, $" {advice}");
        }
        catch (Exception error) when (
            error is HttpRequestException or OperationCanceledException && !stop.IsCancellationRequested)
        {
            string doubt = method == HttpMethod.Get ? "" : " It may still have done what was asked.";
            throw Failure("did not answer", error, doubt);
        }
    }

    public void Dispose() => _http.Dispose();

    private static HttpClient NewHttpClient(Uri address)
    {
        var credentials = new DaemonCredentials(Environment.GetEnvironmentVariable);
        AuthenticationHeaderValue? authorization = credentials.AuthorizationFor(address);
        var handler = new SocketsHttpHandler
        {
            UseProxy = !address.IsLoopback,
            ConnectTimeout = TimeSpan.FromSeconds(10),
            SslOptions = { RemoteCertificateValidationCallback = credentials.LoadCertificateCheck() },

            // A redirect would turn a POST into a GET, which would look like success.
            AllowAutoRedirect = false,
        };
        return new HttpClient(handler)
        {
            Timeout = TimeSpan.FromMinutes(5),
            DefaultRequestHeaders = { Authorization = authorization },
        };
    }

    /// <summary>Null when the connection was made, and the request may have arrived.</summary>
    private static string? AdviceToConnect(HttpRequestException error) => error.HttpRequestError switch
    {
        HttpRequestError.SecureConnectionError => DaemonCredentials.CaAdvice,
        HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError =>
            "Start it with amsaa serve, or give its address with --daemon.",
        _ => null,
    };

    private CommandException Failure(string what, Exception error, string advice)
    {
        string cause = error.GetBaseException().Message.TrimEnd('.');
        return new CommandException(ExitCode.Failed, $"The daemon at {address} {what}: {cause}.{advice}");
    }

    private CommandException Refusal(
        HttpResponseMessage response, byte[] body, (HttpStatusCode Status, string Text)? own)
    {
        int status = (int)response.StatusCode;
        if (response.StatusCode == HttpStatusCode.RequestUriTooLong)
        {
            return new BadInputException("The request's address is too long for the daemon. Shorten --reason or --by.");
        }

        if (response.Content.Headers.ContentType?.MediaType != MediaTypeNames.Application.ProblemJson)
        {
            return new CommandException(
                ExitCode.Failed,
                $"{address} answered with status {status}, but not as the daemon would. Check --daemon.");
        }

        if (response.StatusCode == HttpStatusCode.Unauthorized && _http.DefaultRequestHeaders.Authorization is null)
        {
            return new BadInputException(
                $"The daemon at {address} needs to know who you are. {DaemonCredentials.Advice}");
        }

        // Line numbers are dropped, because they count lines of the request, which the user did not write.
        ProblemBody? problem = JsonSerializer.Deserialize<ProblemBody>(body, WireJson.Options);
        string? reason = problem?.Problems is [_, ..] faults
            ? string.Join(' ', faults.Select(fault => fault with { Line = null }))
            : problem?.Detail;
        int exitCode = status is >= 500 or StatusCodes.Status429TooManyRequests ? ExitCode.Failed : ExitCode.BadInput;
        string? ownText = own?.Status == response.StatusCode ? own.Value.Text : null;
        return new CommandException(exitCode, ownText ?? reason ?? $"The daemon answered with status {status}.");
    }

    private sealed record ProblemBody(string? Detail, InputProblem[]? Problems);
}
