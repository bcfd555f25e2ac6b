namespace Amsaa.Scheduler.SimulatedLabs;

/// <summary>What one simulated lab has still to report, over any transport. A repeated message is ignored.</summary>
/// <param name="log">Takes a line about a task that starts or ends as it should.</param>
/// <param name="warn">Takes a line about a cancellation, a decline or a rejection.</param>
internal sealed class Worklist(string lab, FakeLabWork fakeWork, Action<string> log, Action<string> warn)
{
    private readonly List<PlannedReport> _planned = [];
    private readonly HashSet<string> _received = [];
    private readonly HashSet<string> _cancelled = [];
    private bool _hasStarted;

    public int ReportsSent { get; private set; }

    public DateTimeOffset NextDueAt => _planned.Select(planned => planned.DueAt).Append(DateTimeOffset.MaxValue).Min();

    /// <summary>Takes on the work that was running at the start. Call it once the daemon has the portfolio.</summary>
    public void Start(DateTimeOffset now)
    {
        if (_hasStarted)
        {
            return;
        }

        _hasStarted = true;
        foreach (PlannedReport planned in fakeWork.RunningAtStart(lab, now))
        {
            _planned.Add(planned);
            log($"is already running {planned.Report.Project} {planned.Report.Task}, until {planned.DueAt:u}");
        }
    }

    public void Receive(LabMessage? message)
    {
        switch (message)
        {
            // With two daemons, a command can be delivered after its own cancellation.
            case LabCommand command when !_cancelled.Contains(command.CommandId) && _received.Add(command.CommandId):
                _planned.AddRange(fakeWork.Run(command));
                if (_planned[^1].Report.FinishedAt is { } end)
                {
                    log($"started {command.Project} {command.Task}, until {end:u}");
                }

                break;
            case LabCancellation cancellation when _cancelled.Add(cancellation.CommandId):
                _planned.RemoveAll(planned => planned.Report.IsCancelledBy(cancellation));
                warn($"cancelled {cancellation.Project} {cancellation.Task}, which was {cancellation.Cause}");
                break;
            case LabRejection rejection:
                warn($"report {rejection.ReportId} was rejected: {rejection.Reason}");
                break;
        }
    }

    public bool IsBusyWith(LabMessage? message) =>
        message is LabCommand command && _planned.Exists(planned => planned.Report.CommandId == command.CommandId);

    /// <summary>A report stays on the list if <paramref name="send"/> throws.</summary>
    public async Task SendDueAsync(DateTimeOffset now, Func<SimulatedReport, Task> send)
    {
        foreach (PlannedReport due in _planned.FindAll(planned => planned.DueAt <= now).OrderBy(due => due.DueAt))
        {
            await send(due.Report);
            _planned.Remove(due);
            ReportsSent++;
            Action<string> write = due.Report.Type == "task-declined" ? warn : log;
            write(due.LogLine);
        }
    }
}
