using System.Globalization;
using System.Security.Cryptography;
using Amsaa.Scheduler.Audit.Heads;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Audit.Verifying;

/// <summary>
/// The published heads of one portfolio, which a log is compared with as it is read. They are read before the log, so a
/// running daemon cannot put one ahead of it.
/// </summary>
public sealed class PublishedHeads
{
    private readonly List<Anchor> _anchors = [];
    private readonly VerificationIssues _failures;
    private int _next;
    private bool _isContradicted;

    /// <param name="key">With one, every head must be signed by it.</param>
    /// <exception cref="InvalidDataException">No line of the file is a head.</exception>
    public PublishedHeads(string path, string portfolio, HeadKey? key, VerificationIssues failures, CancellationToken cancellation)
    {
        (Path, AreSigned, _failures) = (path, key is not null, failures);
        using ECDsa? signer = key?.Open();
        (bool hasHeads, string? firstFault) = (false, null);
        foreach ((long line, PublishedHead? head, string? fault) in PublishedHead.AllIn(path))
        {
            cancellation.ThrowIfCancellationRequested();
            hasHeads |= head is not null;
            if (head is null)
            {
                firstFault ??= $"line {line} is not a head: {fault}";
                failures.Add(null, $"Line {line} of {path} is not a head: {fault}.");
            }
            else if (head.Portfolio == portfolio && signer is not null && !HeadKey.IsSignedBy(signer, head))
            {
                failures.Add(head.Version, $"The head of version {head.Version}, on line {line} of {path}, {(head.Signature is null ? "has no signature" : "was not signed by this key, or was changed")}.");
            }
            else if (head.Portfolio == portfolio)
            {
                _anchors.Add(new Anchor(head.Version, line, Pack(head.Hash)));
            }
        }

        if (!hasHeads && firstFault is not null)
        {
            throw new InvalidDataException(firstFault);
        }

        _anchors.Sort((a, b) => (a.Version, a.Line).CompareTo((b.Version, b.Line)));
    }

    public string Path { get; }

    public bool AreSigned { get; }

    public int Count => _anchors.Count;

    /// <summary>The log is as it was published up to here. 0 when no head has matched.</summary>
    public long MatchedUpTo { get; private set; }

    /// <param name="stored">The next event of a chain that is whole so far.</param>
    public void Compare(StoredEvent stored)
    {
        int first = _next;
        for (; !_isContradicted && _next < Count && _anchors[_next].Version == stored.Version; _next++)
        {
            if (_anchors[_next].Hash != Pack(stored.Hash))
            {
                _isContradicted = true;
                string place = MatchedUpTo + 1 == stored.Version ? $"at version {stored.Version}" : $"somewhere from version {MatchedUpTo + 1} to {stored.Version}";
                _failures.Add(MatchedUpTo + 1, $"The log was rewritten {place}: its hash there is not the one published on line {_anchors[_next].Line} of {Path}.");
            }
        }

        MatchedUpTo = _next > first && !_isContradicted ? stored.Version : MatchedUpTo;
    }

    public void CompareEnd(long version)
    {
        if (_anchors is [.., var last] && last.Version > version)
        {
            string published = $"line {last.Line} of {Path} shows that it reached version {last.Version}";
            _failures.Add(version + 1, version == 0
                ? $"The whole log is missing, but {published}."
                : $"The log is cut off from version {version + 1}: {published}. A copy that is merely older looks the same.");
        }
    }

    // A long log has a head for nearly every event, and as text they would take several times the memory.
    private static (UInt128, UInt128) Pack(string hash) => (Hex(hash.AsSpan(0, 32)), Hex(hash.AsSpan(32)));

    private static UInt128 Hex(ReadOnlySpan<char> digits) => UInt128.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    private readonly record struct Anchor(long Version, long Line, (UInt128, UInt128) Hash);
}
