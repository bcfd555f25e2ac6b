using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests.Soak;

/// <summary>A lab on HTTP, which asks the replicas in turn, as a load balancer would.</summary>
internal sealed class PollingLab(PortfolioClient[] replicas, string lab, Workload workload)
{
    private int _turn;

    public async Task RunAsync(CancellationToken stop)
    {
        string commandsPath = $"/commands?lab={Uri.EscapeDataString(lab)}";
        while (true)
        {
            if (await TryAsync(replica => replica.GetAsync(commandsPath)) is JsonArray and [{ } command])
            {
                workload.Receive(command);
                await workload.DoAsync(command, TryReportAsync, stop);
            }

            await Workload.PauseAsync(stop);
        }
    }

    private async Task<bool> TryReportAsync(object report) =>
        await TryAsync(replica => replica.ReportAsync(report)) is not null;

    /// <summary>Null if the replica is away. Any refusal fails the test.</summary>
    private async Task<JsonNode?> TryAsync(Func<PortfolioClient, Task<Answer>> ask)
    {
        try
        {
            Answer answer = await ask(replicas[_turn++ % replicas.Length]);
            return answer.Status == HttpStatusCode.ServiceUnavailable ? null : answer.Expect(HttpStatusCode.OK);
        }
        catch (Exception error) when (error is HttpRequestException or SocketException)
        {
            return null;
        }
    }
}
