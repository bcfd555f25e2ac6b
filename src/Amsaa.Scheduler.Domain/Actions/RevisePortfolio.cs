using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Domain.Actions;

/// <param name="Seen">The last version that the editor knew of. Null overwrites whatever is there.</param>
public sealed record RevisePortfolio(Portfolio Portfolio, long? Seen, string Reason)
{
    /// <summary>Null if the reason will do.</summary>
    public static string? FaultInReason(string? reason) => AuditText.FaultInReason(reason, "A revision");
}

/// <param name="Revision">The version of the definition that it is compared with, to send in If-Match.</param>
/// <param name="Problems">Why the revision would be refused. Empty if it would not.</param>
public sealed record RevisionPreview(
    long Revision, IReadOnlyList<Difference> Differences, IReadOnlyList<InputProblem> Problems);

/// <param name="problems">Empty when the fault is that someone else has revised the portfolio first.</param>
public sealed class RevisionRefusedException(long revision, ImmutableArray<InputProblem> problems)
    : Exception("The revision is refused.")
{
    public long Revision => revision;

    public ImmutableArray<InputProblem> Problems => problems;
}
