using System.Text.Json;
using Amsaa.Portfolios.Files;

namespace Amsaa.Benchmarks.Traffic;

/// <summary>One portfolio's labs. When its work runs out, a new portfolio takes its place.</summary>
internal sealed class PortfolioLabs(string name, HttpClient http, ILabTransport transport)
{
    private readonly Queue<Command> _running = [];
    private int _generation;
    private int _tasks;
    private int _openProjects;

    public string Id => _generation == 0 ? name : $"{name}-{_generation}";

    /// <summary>Defines the portfolio unless it is there already, and waits for its first commands.</summary>
    public async Task OpenAsync(int tasks, int finished = 0)
    {
        _tasks = tasks;
        _openProjects = Pipelines.OpenProjects;
        byte[] file = PortfolioWriter.Write(Pipelines.Draw(tasks, finished));
        using HttpResponseMessage response = await http.PutAsync(Id, new ByteArrayContent(file));
        response.EnsureSuccessStatusCode();
        await transport.ListenAsync(Id);
        while (_running.Count < Pipelines.Labs)
        {
            _running.Enqueue(await transport.NextAsync(Id, _running));
        }
    }

    /// <summary>Reports one task's success, and waits for the next command. False if none was to come.</summary>
    public async Task<bool> ReportNextAsync()
    {
        Command ended = _running.Dequeue();
        _openProjects -= ended.Task == $"T{_tasks - 1}" ? 1 : 0;
        var report = new
        {
            type = "task-completed",
            reportId = ended.CommandId,
            portfolio = Id,
            commandId = ended.CommandId,
            success = true,
        };
        await transport.ReportAsync(Id, JsonSerializer.SerializeToUtf8Bytes(report));
        if (_openProjects > _running.Count)
        {
            _running.Enqueue(await transport.NextAsync(Id, [.. _running, ended]));
            return true;
        }

        if (_openProjects == 0)
        {
            _generation++;
            await OpenAsync(Pipelines.LongestChain);
        }

        return false;
    }
}
