namespace Amsaa.Scheduler.Core.Tests.Simulation.Checking;

public enum Rule
{
    NoLostReport,
    OneIdAnAttempt,
    StoredBeforeSent,
    SentBeforeRecorded,
    CancelBeforeNextStart,
    NoStalePlan,
    NoOverbooking,
    TasksInOrder,
    LogInOrder,
    NoStall,
    NoError,
    OneThread,
}

internal sealed class Violation(Rule rule, string message) : Exception(message)
{
    public Rule Rule => rule;
}

internal static class RuleExtensions
{
    public static void Require(this Rule rule, bool holds, string message)
    {
        if (!holds)
        {
            throw new Violation(rule, message);
        }
    }
}
