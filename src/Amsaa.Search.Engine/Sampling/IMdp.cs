namespace Amsaa.Search.Engine.Sampling;

/// <summary>
/// An X-MDP as the searches see it. The published <c>IExogenousMdp</c> documents each method. This one is no promise
/// to users, so it can change with the planners.
/// </summary>
public interface IMdp<TScenario>
{
    void ListDecisions(ReadOnlySpan<int> state, List<int> decisions);

    ulong Observe(ReadOnlySpan<int> state, int decision, TScenario scenario);

    double Advance(Span<int> state, int decision, TScenario scenario);

    double OfflineValue(ReadOnlySpan<int> state, TScenario scenario);
}
