namespace Amsaa.Scheduler.Web.Callers;

/// <summary>What a credential proved. No reason ever repeats the credential.</summary>
internal abstract record Identity
{
    internal sealed record Known(Caller Caller) : Identity;

    internal sealed record Absent : Identity;

    internal sealed record Refused(string Reason) : Identity;

    /// <summary>The credential may be good, but cannot be checked now.</summary>
    internal sealed record Unchecked(string Reason) : Identity;
}
