using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Rules;

/// <summary>The labs and resources that nothing holds at an instant, as starts are chosen one by one.</summary>
public sealed class FreeCapacity
{
    private readonly List<Lab> _labs;
    private readonly int[] _resources;

    public FreeCapacity(PortfolioState state, DateTimeOffset instant)
    {
        _labs = [.. state.Portfolio.Labs.Where(lab => !state.IsDown(lab.Id, instant))];
        _resources = [.. state.Portfolio.Resources.Select(resource => resource.Capacity)];
        foreach (Attempt attempt in state.Running)
        {
            Take(state.Projects[attempt.Project].ModelOf(attempt).Task, attempt.Lab);
        }
    }

    private FreeCapacity(FreeCapacity other)
    {
        _labs = [.. other._labs];
        _resources = [.. other._resources];
    }

    public FreeCapacity Copy() => new(this);

    /// <summary>In the portfolio's order.</summary>
    public IEnumerable<LabId> LabsFor(ProjectTask task) =>
        _labs.Where(lab => lab.Kind == task.LabKind).Select(lab => lab.Id);

    public bool HasResourcesFor(ProjectTask task) => task.Uses.All(use => use.Amount <= _resources[use.Resource]);

    public void Take(ProjectTask task, LabId lab)
    {
        _labs.RemoveAll(free => free.Id == lab);
        foreach (ResourceUse use in task.Uses)
        {
            _resources[use.Resource] -= use.Amount;
        }
    }
}
