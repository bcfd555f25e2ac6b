using System.Net;
using System.Net.Http.Headers;
using System.Runtime.InteropServices;
using System.Text.Json;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.SimulatedLabs;

/// <summary>All of a portfolio's labs, simulated over HTTP, with any that a revision adds.</summary>
/// <param name="route">The portfolio's path, such as <c>/api/v1/portfolios/pipeline</c>.</param>
/// <param name="tell">Takes a line about a cancellation, a decline or a rejection.</param>
internal sealed class HttpLabs(HttpClient http, string route, Portfolio portfolio, FakeLabWork bench, TimeProvider clock, Action<string> tell)
{
    private readonly Dictionary<string, Worklist> _labs = [];

    /// <summary>Reads the commands and cancellations, and sends every report that is due by now.</summary>
    public async Task PollAsync(CancellationToken cancellation)
    {
        DateTimeOffset now = clock.GetUtcNow();
        foreach (Lab lab in portfolio.Labs)
        {
            WorkOf(lab.Id.Value).Open(now);
        }

        foreach (LabCommand command in await ListAsync<LabCommand>("commands", cancellation))
        {
            WorkOf(command.Lab).Hear(command);
        }

        foreach (LabCancellation cancel in await ListAsync<LabCancellation>("cancellations", cancellation))
        {
            WorkOf(cancel.Lab).Hear(cancel);
        }

        foreach (Worklist work in _labs.Values.OrderBy(work => work.NextDueAt))
        {
            await work.SendDueAsync(now, report => SendAsync(work, report, cancellation));
        }
    }

    private Worklist WorkOf(string lab) => _labs.GetValueOrDefault(lab) ?? (_labs[lab] = new Worklist(lab, bench, line => tell($"{lab}: {line}"), tellRoutine: false));

    private async Task<IEnumerable<T>> ListAsync<T>(string list, CancellationToken cancellation) =>
        (await http.GetFromJsonAsync<JsonElement>($"{route}/{list}", cancellation)).EnumerateArray().Select(message => LabMessage.From(JsonMarshal.GetRawUtf8Value(message))).OfType<T>();

    private async Task SendAsync(Worklist work, SimulatedReport report, CancellationToken cancellation)
    {
        using var body = new ByteArrayContent(report.ToJson()) { Headers = { ContentType = new MediaTypeHeaderValue("application/json") } };
        using HttpResponseMessage answer = await http.PostAsync($"{route}/reports", body, cancellation);
        if (answer.StatusCode == HttpStatusCode.Conflict)
        {
            work.Hear(new LabRejection(report.ReportId, (await answer.Content.ReadFromJsonAsync<JsonElement>(cancellation)).GetProperty("detail").ToString()));
            return;
        }

        answer.EnsureSuccessStatusCode();
    }
}
