namespace Amsaa.Scheduler.Core.Tests.Simulation.Checking;

internal sealed class CheckedAttempt(string id, string project, string task, string lab, DateTimeOffset issuedAt)
{
    public string Id => id;

    public string Project => project;

    public string Task => task;

    public string Lab => lab;

    public DateTimeOffset IssuedAt => issuedAt;

    public bool WasUnclaimed { get; set; }

    public bool WasDeclined { get; set; }

    /// <summary>The version at which it was withdrawn or lost.</summary>
    public long? CancelledAt { get; set; }

    /// <summary>Null until it is completed.</summary>
    public bool? Success { get; set; }

    public bool IsRunning => !WasDeclined && CancelledAt is null && Success is null;

    /// <summary>Whether it reuses the earlier one's id, or runs a task that is running or done.</summary>
    public bool Repeats(CheckedAttempt earlier)
    {
        bool isSameTask = earlier.Project == Project && earlier.Task == Task;
        return earlier.Id == Id || (isSameTask && (earlier.IsRunning || earlier.Success is not null));
    }
}
