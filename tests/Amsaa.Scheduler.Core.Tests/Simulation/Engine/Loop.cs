using System.Globalization;
using Amsaa.Scheduler.Core.Tests.Simulation.Checking;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Engine;

/// <summary>Runs all nodes on one thread, in simulated time. The seed orders steps that are due together.</summary>
internal sealed class Loop(Dice dice)
{
    private const int MostSteps = 500_000;

    private readonly PriorityQueue<(Node Node, Action Work), (TimeSpan At, int TieBreak)> _due = new();
    private readonly int _thread = Environment.CurrentManagedThreadId;
    private readonly List<string> _story = [];
    private volatile Exception? _failure;
    private Node? _running;

    public Dice Dice => dice;

    /// <summary>True time since the run began.</summary>
    public TimeSpan Now { get; private set; }

    public int Steps { get; private set; }

    public IReadOnlyList<string> Story => _story;

    public void Note(string what) => _story.Add(string.Create(
        CultureInfo.InvariantCulture, $"{Now.TotalSeconds,11:F6} s  step {Steps,-6} {_running?.Name,-10} {what}"));

    public void Fail(Exception error) => _failure ??= error;

    public void Schedule(Node node, TimeSpan delay, Action work)
    {
        if (Environment.CurrentManagedThreadId != _thread)
        {
            Fail(new Violation(
                Rule.OneThread,
                $"A continuation of {node.Name} came from another thread, so the seed no longer decides the order."));
            return;
        }

        _due.Enqueue((node, work), (Now + delay, dice.Below(int.MaxValue)));
    }

    public void RunUntil(Func<bool> isDone)
    {
        SynchronizationContext? outer = SynchronizationContext.Current;
        try
        {
            while (_failure is null && !isDone())
            {
                Step();
            }
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(outer);
        }

        if (_failure is { } failure)
        {
            throw failure;
        }
    }

    private void Step()
    {
        if (++Steps > MostSteps || !_due.TryDequeue(out (Node Node, Action Work) step, out (TimeSpan At, int) due))
        {
            throw new Violation(Rule.NoStall, "The run spins, or waits for something outside the simulation.");
        }

        Now = due.At;
        _running = step.Node;
        SynchronizationContext.SetSynchronizationContext(step.Node);
        step.Node.Take(step.Work);
    }
}
