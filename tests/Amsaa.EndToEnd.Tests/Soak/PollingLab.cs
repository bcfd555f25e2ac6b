using System.Net;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;

namespace Amsaa.EndToEnd.Tests.Soak;

/// <summary>A lab on HTTP, which asks the replicas in turn, as a load balancer would.</summary>
internal sealed class PollingLab(PortfolioClient[] replicas, string lab, Workload workload)
{
    private int _turn;

    public async Task RunAsync(CancellationToken stop)
    {
        while (true)
        {
            if (await TryAsync(replica => replica.GetAsync($"/commands?lab={Uri.EscapeDataString(lab)}")) is JsonArray and [{ } command])
            {
                workload.Hear(command);
                await workload.DoAsync(command, async report => await TryAsync(replica => replica.ReportAsync(report)) is not null, stop);
            }

            await Workload.PauseAsync(stop);
        }
    }

    /// <summary>Null if the replica is away. Any refusal fails the test.</summary>
    private async Task<JsonNode?> TryAsync(Func<PortfolioClient, Task<Answer>> ask)
    {
        try
        {
            Answer answer = await ask(replicas[_turn++ % replicas.Length]);
            return answer.Status == HttpStatusCode.ServiceUnavailable ? null : answer.Expect(HttpStatusCode.OK);
        }
        catch (Exception error) when (error is HttpRequestException or System.Net.Sockets.SocketException)
        {
            return null;
        }
    }
}
