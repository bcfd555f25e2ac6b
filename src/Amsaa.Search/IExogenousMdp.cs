namespace Amsaa.Search;

/// <summary>
/// An X-MDP: a finite decision problem whose randomness is one hidden scenario, drawn before anything is decided.
/// Each thread has its own instance, so an implementation may keep scratch memory.
/// </summary>
/// <remarks>
/// A state is a fixed number of integers. It must record all that has been observed, so that it fixes which scenarios
/// are still possible (the paper's Markov property). Decisions are numbers that the problem chooses, from 0 up.
/// </remarks>
public interface IExogenousMdp<TScenario>
{
    /// <summary>Adds the decisions that are feasible in the state. A final state has none.</summary>
    void ListDecisions(ReadOnlySpan<int> state, List<int> decisions);

    /// <summary>
    /// A hash of what the decision reveals. Scenarios that agree on it must lead to the same state and reward.
    /// </summary>
    ulong Observe(ReadOnlySpan<int> state, int decision, TScenario scenario);

    /// <summary>Moves the state on in place, and returns the reward earned on the way.</summary>
    double Advance(Span<int> state, int decision, TScenario scenario);

    /// <summary>The most that can still be earned from the state by someone who knows the scenario.</summary>
    double OfflineValue(ReadOnlySpan<int> state, TScenario scenario);
}
