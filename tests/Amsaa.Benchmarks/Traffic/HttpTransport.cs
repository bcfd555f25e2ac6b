using System.Net.Http.Json;

namespace Amsaa.Benchmarks.Traffic;

internal sealed class HttpTransport(HttpClient http) : ILabTransport
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(4);

    public Task ListenAsync(string portfolio) => Task.CompletedTask;

    public async Task ReportAsync(string portfolio, byte[] report)
    {
        using HttpResponseMessage response = await http.PostAsync($"{portfolio}/reports", new ByteArrayContent(report));
        response.EnsureSuccessStatusCode();
    }

    public async Task<Command> NextAsync(string portfolio, IReadOnlyCollection<Command> known)
    {
        while (true)
        {
            await Task.Delay(PollInterval);
            Command[] open = (await http.GetFromJsonAsync<Command[]>($"{portfolio}/commands"))!;
            if (open.Except(known).FirstOrDefault() is { } next)
            {
                return next;
            }
        }
    }
}
