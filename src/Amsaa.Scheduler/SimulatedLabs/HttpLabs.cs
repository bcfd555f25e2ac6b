using System.Net;
using System.Runtime.InteropServices;
using System.Text.Json;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.SimulatedLabs;

/// <summary>All of a portfolio's labs, simulated over HTTP, with any that a revision adds.</summary>
/// <param name="route">The portfolio's path, such as <c>/api/v1/portfolios/pipeline</c>.</param>
/// <param name="warn">Takes a line about a cancellation, a decline or a rejection.</param>
internal sealed class HttpLabs(
    HttpClient http, string route, Portfolio portfolio, FakeLabWork fakeWork, TimeProvider clock, Action<string> warn)
{
    private readonly Dictionary<string, Worklist> _worklists = [];

    /// <summary>Reads the commands and cancellations, and sends every report that is due by now.</summary>
    public async Task PollAsync(CancellationToken stop)
    {
        DateTimeOffset now = clock.GetUtcNow();
        foreach (Lab lab in portfolio.Labs)
        {
            WorklistOf(lab.Id.Value).Start(now);
        }

        foreach (LabCommand command in await ListAsync<LabCommand>("commands", stop))
        {
            WorklistOf(command.Lab).Receive(command);
        }

        foreach (LabCancellation cancellation in await ListAsync<LabCancellation>("cancellations", stop))
        {
            WorklistOf(cancellation.Lab).Receive(cancellation);
        }

        foreach (Worklist worklist in _worklists.Values.OrderBy(worklist => worklist.NextDueAt))
        {
            await worklist.SendDueAsync(now, report => SendAsync(worklist, report, stop));
        }
    }

    private Worklist WorklistOf(string lab)
    {
        _worklists.TryAdd(lab, new Worklist(lab, fakeWork, log: _ => { }, warn: line => warn($"{lab}: {line}")));
        return _worklists[lab];
    }

    private async Task<IEnumerable<T>> ListAsync<T>(string list, CancellationToken stop)
    {
        JsonElement messages = await http.GetFromJsonAsync<JsonElement>($"{route}/{list}", stop);
        return messages.EnumerateArray().Select(json => LabMessage.From(JsonMarshal.GetRawUtf8Value(json))).OfType<T>();
    }

    private async Task SendAsync(Worklist worklist, SimulatedReport report, CancellationToken stop)
    {
        using var body = new ByteArrayContent(report.ToJson()) { Headers = { ContentType = new("application/json") } };
        using HttpResponseMessage answer = await http.PostAsync($"{route}/reports", body, stop);
        if (answer.StatusCode == HttpStatusCode.Conflict)
        {
            JsonElement problem = await answer.Content.ReadFromJsonAsync<JsonElement>(stop);
            worklist.Receive(new LabRejection(report.ReportId, problem.GetProperty("detail").ToString()));
            return;
        }

        answer.EnsureSuccessStatusCode();
    }
}
