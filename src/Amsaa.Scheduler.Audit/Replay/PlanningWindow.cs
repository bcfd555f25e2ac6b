using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Replay;

/// <summary>The points of a log that its next decision can have been planned on: those that nothing has made stale.</summary>
internal sealed class PlanningWindow
{
    private readonly List<FoldedLog> _heads = [];

    public FoldedLog? At(long version) => _heads.Find(head => head.Chain.Version == version);

    public void Follow(FoldedEvent step)
    {
        if (step is { Before: { } before, After: { } after } && DecisionRules.IsStale(before, after))
        {
            _heads.Clear();
        }

        _heads.Add(new FoldedLog(new HashChain(step.Stored.Version, step.Stored.Hash), step.After));
    }
}
