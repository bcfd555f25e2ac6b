using System.Diagnostics;
using System.Security.Authentication;
using Grpc.Core;

namespace Amsaa.Scheduler.Storage.Kurrent.Client;

/// <summary>Runs calls on whichever node leads, through elections and lost answers, until their deadline.</summary>
internal sealed class Cluster : IDisposable
{
    private readonly KurrentAddress _address;
    private readonly GrpcChannels _channels;
    private readonly Discovery _discovery;

    public Cluster(KurrentAddress address)
    {
        _address = address;
        _channels = new GrpcChannels(address);
        _discovery = new Discovery(address, _channels);
    }

    public delegate Task<T> Call<T>(Leadership leadership, CallOptions options);

    /// <param name="call">It must do no harm when it runs again after its answer was lost.</param>
    public Task<T> RunAsync<T>(Call<T> call, CancellationToken cancellation) =>
        RunAsync(call, mostTries: int.MaxValue, cancellation);

    public async Task<T> RunAsync<T>(Call<T> call, int mostTries, CancellationToken cancellation)
    {
        long began = Stopwatch.GetTimestamp();
        Exception? reason = null;
        int unansweredSearches = 0;
        for (int tries = 1; ; tries++)
        {
            Leadership? leadership = null;
            try
            {
                leadership = await _discovery.FindAsync().WaitAsync(TimeLeft(), cancellation);
                var options = new CallOptions(deadline: DateTime.UtcNow + TimeLeft(), cancellationToken: cancellation);
                return await call(leadership, options);
            }
            catch (Exception error) when (error is RpcException or NoLeaderException or TimeoutException)
            {
                cancellation.ThrowIfCancellationRequested();
                if (leadership is not null)
                {
                    _discovery.Forget(leadership, OtherLeaderIn(error));
                }

                // The last try is cut short by the deadline, so an earlier one says more.
                reason = IsTimeout(error) ? reason ?? error : error;

                // An election is worth waiting for. A cluster that does not answer at all is not.
                unansweredSearches = leadership is null && error is RpcException ? unansweredSearches + 1 : 0;
                bool isOutOfTries = tries >= mostTries || unansweredSearches >= _address.DiscoveryAttempts;
                TimeSpan pause = tries == 1 ? TimeSpan.Zero : _address.DiscoveryInterval;
                if (IsPermanent(error) || isOutOfTries || TimeLeft() <= pause)
                {
                    throw Explain(reason);
                }

                await Task.Delay(pause, cancellation);
            }
        }

        TimeSpan TimeLeft()
        {
            TimeSpan left = _address.Deadline - Stopwatch.GetElapsedTime(began);
            return left > TimeSpan.Zero ? left : TimeSpan.Zero;
        }
    }

    public StoreUnavailableException Explain(Exception error)
    {
        if (error is RpcException { StatusCode: StatusCode.Unimplemented })
        {
            return new NotAStoreException(
                $"{_address} is not a KurrentDB server. Name its gRPC port, which is usually 2113.", error);
        }

        return new StoreUnavailableException($"The store at {_address} {Describe(error)}", error);
    }

    public void Dispose() => _channels.Dispose();

    private static NodeAddress? OtherLeaderIn(Exception error) =>
        error is RpcException refusal ? ClusterNode.LeaderNamedIn(refusal) : (error as NoLeaderException)?.OtherLeader;

    private static bool IsTimeout(Exception error) =>
        error is RpcException { StatusCode: StatusCode.DeadlineExceeded } or TimeoutException;

    private static bool IsPermanent(Exception error) => error
        is RpcException { StatusCode: StatusCode.Unauthenticated or StatusCode.PermissionDenied }
        or RpcException { StatusCode: StatusCode.InvalidArgument or StatusCode.Unimplemented }
        or RpcException { Status.DebugException.InnerException: AuthenticationException };

    private string Describe(Exception error) => error switch
    {
        RpcException { StatusCode: StatusCode.Unauthenticated } => "refuses the user name or the password.",
        RpcException { StatusCode: StatusCode.PermissionDenied } =>
            "denies access. Give a user who has rights to Amsaa's streams.",
        RpcException when error.Message.Contains("Maximum Append", StringComparison.OrdinalIgnoreCase) =>
            "refuses an append of under 1 MiB. Set its MaxAppendSize and MaxAppendEventSize to at least that.",
        _ when IsTimeout(error) => "did not answer in time.",
        RpcException { Status.DebugException: { } cause } =>
            $"cannot be reached: {cause.GetBaseException().Message.TrimEnd('.')}.{TlsAdvice(cause)}",
        RpcException { Status.Detail: var detail } => $"cannot be used: {detail.TrimEnd('.')}.",
        _ => $"cannot be used. {error.Message}",
    };

    private string TlsAdvice(Exception cause) => (cause as HttpRequestException)?.HttpRequestError switch
    {
        HttpRequestError.SecureConnectionError =>
            " Give tlsCaFile for a private certificate authority, or tls=false for an insecure server.",
        HttpRequestError.HttpProtocolError or HttpRequestError.InvalidResponse or HttpRequestError.ResponseEnded
            when !_address.Tls => " If the server uses TLS, remove tls=false.",
        _ => "",
    };
}
