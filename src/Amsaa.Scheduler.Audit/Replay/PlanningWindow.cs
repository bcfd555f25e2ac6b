using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Replay;

/// <summary>The versions that a log's next decision can have been planned on: those since the last news.</summary>
internal sealed class PlanningWindow
{
    private readonly List<FoldedLog> _versions = [];

    public FoldedLog? At(long version) => _versions.Find(log => log.Chain.Version == version);

    public void Follow(FoldedEvent folded)
    {
        if (folded is { Before: { } before, After: { } after } && DecisionRules.IsStale(before, after))
        {
            _versions.Clear();
        }

        _versions.Add(new FoldedLog(new HashChain(folded.Stored.Version, folded.Stored.Hash), folded.After));
    }
}
