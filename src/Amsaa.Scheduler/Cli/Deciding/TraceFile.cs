using System.Text.Json;
using Amsaa.Planning.Simulation;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli.Deciding;

/// <summary>One JSON line a run, written as the run ends, so that an interrupted simulation keeps its finished runs.</summary>
internal sealed class TraceFile(string path, Portfolio portfolio) : IDisposable
{
    private readonly StreamWriter _writer = Open(path);

    public void Add(SimulatedRun run) => _writer.Write(JsonSerializer.Serialize(new
    {
        run = run.Run,
        profit = run.Profit,
        tasks = run.Tasks.Select(done => new
        {
            project = portfolio.Projects[done.Project].Id,
            task = portfolio.Projects[done.Project].Tasks[done.Task].Id,
            lab = portfolio.Labs[done.Lab].Id,
            start = done.Start,
            outcome = portfolio.Projects[done.Project].Tasks[done.Task].Outcomes[done.Outcome].Id,
        }),
    }) + "\n");

    public void Dispose() => _writer.Dispose();

    private static StreamWriter Open(string path)
    {
        try
        {
            return new StreamWriter(path) { AutoFlush = true };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CommandException(ExitCode.BadInput, $"--trace {UserText.Quote(path)} cannot be written: {error.Message}");
        }
    }
}
