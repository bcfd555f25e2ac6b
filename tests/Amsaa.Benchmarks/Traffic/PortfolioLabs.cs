using System.Text.Json;
using Amsaa.Portfolios.Files;

namespace Amsaa.Benchmarks.Traffic;

/// <summary>One portfolio's labs. When its work runs out, a new portfolio takes its place.</summary>
internal sealed class Site(string name, HttpClient http, ILink link)
{
    private readonly Queue<Command> _running = [];
    private int _generation, _tasks, _openProjects;

    public string Id => _generation == 0 ? name : $"{name}-{_generation}";

    /// <summary>Defines the portfolio unless it is there already, and waits for its first commands.</summary>
    public async Task OpenAsync(int tasks, int finished = 0)
    {
        (_tasks, _openProjects) = (tasks, Pipelines.OpenProjects);
        using HttpResponseMessage response = await http.PutAsync(Id, new ByteArrayContent(PortfolioWriter.Write(Pipelines.Draw(tasks, finished))));
        response.EnsureSuccessStatusCode();
        await link.ListenAsync(Id);
        while (_running.Count < Pipelines.Labs)
        {
            _running.Enqueue(await link.NextAsync(Id, _running));
        }
    }

    /// <summary>Reports one task's success, and waits for the command that follows. False if none was to come.</summary>
    public async Task<bool> StepAsync()
    {
        Command ended = _running.Dequeue();
        _openProjects -= ended.Task == $"T{_tasks - 1}" ? 1 : 0;
        await link.ReportAsync(Id, JsonSerializer.SerializeToUtf8Bytes(
            new { type = "task-completed", reportId = ended.CommandId, portfolio = Id, commandId = ended.CommandId, success = true }));
        if (_openProjects > _running.Count)
        {
            _running.Enqueue(await link.NextAsync(Id, [.. _running, ended]));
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
