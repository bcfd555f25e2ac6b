namespace Amsaa.Scheduler.SimulatedLabs;

/// <summary>What one simulated lab has still to report, over any transport. Hearing a message again changes nothing.</summary>
/// <param name="tell">Takes a line of news for the user.</param>
/// <param name="tellRoutine">False leaves out the tasks that start and end as they should.</param>
internal sealed class Worklist(string lab, FakeLabWork bench, Action<string> tell, bool tellRoutine = true)
{
    private readonly List<PlannedReport> _planned = [];
    private readonly HashSet<string> _commands = [], _cancellations = [];
    private bool _isOpen;

    /// <summary>How many have been sent.</summary>
    public int Reports { get; private set; }

    public DateTimeOffset NextDueAt => _planned.Select(planned => planned.DueAt).Append(DateTimeOffset.MaxValue).Min();

    /// <summary>Takes on what was running at the start. The first call should come once the daemon is known to have the portfolio.</summary>
    public void Open(DateTimeOffset now)
    {
        foreach (PlannedReport planned in _isOpen ? [] : bench.RunningAtStart(lab, now))
        {
            _planned.Add(planned);
            TellRoutine($"is already running {planned.Report.Project} {planned.Report.Task}, until {planned.DueAt:u}");
        }

        _isOpen = true;
    }

    public void Hear(LabMessage? message)
    {
        switch (message)
        {
            // With two daemons, a command can be delivered after its own cancellation.
            case LabCommand command when !_cancellations.Contains(command.CommandId) && _commands.Add(command.CommandId):
                _planned.AddRange(bench.Run(command));
                if (_planned[^1].Report.FinishedAt is { } end)
                {
                    TellRoutine($"started {command.Project} {command.Task}, until {end:u}");
                }

                break;
            case LabCancellation cancel when _cancellations.Add(cancel.CommandId):
                _planned.RemoveAll(planned => planned.IsCalledOffBy(cancel));
                tell($"cancelled {cancel.Project} {cancel.Task}, which was {cancel.Cause}");
                break;
            case LabRejection rejection:
                tell($"report {rejection.ReportId} was rejected: {rejection.Reason}");
                break;
        }
    }

    public bool IsBusyWith(LabMessage? message) => message is LabCommand command && _planned.Exists(planned => planned.Report.CommandId == command.CommandId);

    /// <summary>A report stays on the list if <paramref name="send"/> throws.</summary>
    public async Task SendDueAsync(DateTimeOffset now, Func<SimulatedReport, Task> send)
    {
        foreach (PlannedReport planned in _planned.FindAll(planned => planned.DueAt <= now).OrderBy(planned => planned.DueAt))
        {
            await send(planned.Report);
            _planned.Remove(planned);
            Reports++;
            (planned.Report.Reason is null ? TellRoutine : tell)(planned.News);
        }
    }

    private void TellRoutine(string line)
    {
        if (tellRoutine)
        {
            tell(line);
        }
    }
}
