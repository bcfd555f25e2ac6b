using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests.Soak;

/// <summary>
/// What the labs have received and reported. They report only as much as they are allowed, so that work is left for
/// every fault to hit.
/// </summary>
internal sealed class Workload : IDisposable
{
    private readonly SemaphoreSlim _allowed = new(0);
    private readonly ConcurrentQueue<JsonNode> _received = new();
    private readonly ConcurrentDictionary<string, JsonNode> _confirmed = new();
    private int _sends;

    /// <summary>Every delivery of every command.</summary>
    public IReadOnlyCollection<JsonNode> Received => _received;

    /// <summary>The commands whose reports the broker or a replica has confirmed.</summary>
    public ICollection<JsonNode> Confirmed => _confirmed.Values;

    public int Sends => _sends;

    public static bool Fails(string project) => project.EndsWith('7');

    public void Allow(int reports) => _allowed.Release(reports);

    public void Receive(JsonNode command) => _received.Enqueue(command.DeepClone());

    /// <summary>Sends the report until it is confirmed, and never again, since a repeat would hide its loss.</summary>
    /// <param name="trySend">False when no confirmation came.</param>
    public async Task DoAsync(JsonNode command, Func<object, Task<bool>> trySend, CancellationToken stop)
    {
        if (_confirmed.ContainsKey(command.Text("commandId")))
        {
            return;
        }

        await _allowed.WaitAsync(stop);
        Interlocked.Increment(ref _sends);
        while (!await trySend(Samples.Completion(command, !Fails(command.Text("project")))))
        {
            await PauseAsync(stop);
            Interlocked.Increment(ref _sends);
        }

        _confirmed[command.Text("commandId")] = command;
    }

    public static Task PauseAsync(CancellationToken stop) => Task.Delay(TimeSpan.FromMilliseconds(200), stop);

    public void Dispose() => _allowed.Dispose();
}
