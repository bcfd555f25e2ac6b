using System.Text.Json;
using Amsaa.Planning.Simulation;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Cli.Deciding;

/// <summary>One JSON line a run, written as the run ends, so that Ctrl-C loses no finished run.</summary>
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
        catch (Exception error) when (error.IsFileError())
        {
            throw new BadInputException("--trace", path, $"cannot be written: {error.Message}");
        }
    }
}
