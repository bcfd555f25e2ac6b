using Amsaa.Planning.Model;

namespace Amsaa.Planning.Exact;

/// <summary>The projects' phases and their packing into a key, for a problem small enough to search exactly.</summary>
internal sealed record Automata(Phases Phases, StateCodes Codes)
{
    // These only save working out what could not fit in a key or in memory anyway.
    private const int MostProjects = 24;
    private const int MostOdds = 20_000;
    private const int MostCodes = 1 << 20;

    /// <summary>Null if a state does not fit in a key, or the tables would pass the cap.</summary>
    public static Automata? Of(Problem problem, long capBytes)
    {
        if (problem.Chains.Length > MostProjects || problem.Steps.Sum(step => step.Odds.Length) > MostOdds)
        {
            return null;
        }

        var phases = new Phases(problem);
        var codes = new StateCodes(problem, phases);
        bool fits = codes is { FitInAKey: true, Count: <= MostCodes }
            && PhaseValues.BytesFor(problem, phases) <= capBytes;
        return fits ? new Automata(phases, codes) : null;
    }
}
