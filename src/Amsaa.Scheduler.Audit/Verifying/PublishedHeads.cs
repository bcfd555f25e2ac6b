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
    private readonly List<PackedHead> _heads = [];
    private readonly VerificationIssues _failures;
    private int _next;
    private bool _isContradicted;

    /// <param name="key">With one, every head must be signed by it.</param>
    /// <exception cref="InvalidDataException">No line of the file is a head.</exception>
    public PublishedHeads(
        string path, string portfolio, HeadKey? key, VerificationIssues failures, CancellationToken cancellation)
    {
        Path = path;
        AreSigned = key is not null;
        _failures = failures;
        using ECDsa? signer = key?.Open();
        bool hasHeads = false;
        string? firstFault = null;
        foreach ((long line, PublishedHead? head, string? fault) in PublishedHead.AllIn(path))
        {
            cancellation.ThrowIfCancellationRequested();
            hasHeads |= head is not null;
            if (head is null)
            {
                firstFault ??= $"line {line} is not a head: {fault}";
                failures.Add(null, $"Line {line} of {path} is not a head: {fault}.");
            }
            else if (head.Portfolio == portfolio)
            {
                Add(head, line, signer);
            }
        }

        if (!hasHeads && firstFault is not null)
        {
            throw new InvalidDataException(firstFault);
        }

        _heads.Sort((a, b) => (a.Version, a.Line).CompareTo((b.Version, b.Line)));
    }

    public string Path { get; }

    public bool AreSigned { get; }

    public int Count => _heads.Count;

    /// <summary>The log is as it was published up to here. 0 when no head has matched.</summary>
    public long MatchedUpTo { get; private set; }

    /// <param name="stored">The next event of a chain that is whole so far.</param>
    internal void Compare(StoredEvent stored)
    {
        bool hasMatched = false;
        for (; !_isContradicted && _next < Count && _heads[_next].Version == stored.Version; _next++)
        {
            hasMatched = _heads[_next].Hash == Pack(stored.Hash);
            if (!hasMatched)
            {
                Contradict(_heads[_next]);
            }
        }

        if (hasMatched)
        {
            MatchedUpTo = stored.Version;
        }
    }

    internal void CompareEnd(long version)
    {
        if (_heads is [.., var last] && last.Version > version)
        {
            string published = $"line {last.Line} of {Path} shows that it reached version {last.Version}";
            _failures.Add(version + 1, version == 0
                ? $"The whole log is missing, but {published}."
                : $"The log is cut off from version {version + 1}: {published}. "
                    + "A copy that is merely older looks the same.");
        }
    }

    // A long log has a head for nearly every event, and as text they would take several times the memory.
    private static (UInt128, UInt128) Pack(string hash) => (Hex(hash.AsSpan(0, 32)), Hex(hash.AsSpan(32)));

    private static UInt128 Hex(ReadOnlySpan<char> digits) =>
        UInt128.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    private void Add(PublishedHead head, long line, ECDsa? signer)
    {
        if (signer is null || HeadKey.IsSignedBy(signer, head))
        {
            _heads.Add(new PackedHead(head.Version, line, Pack(head.Hash)));
            return;
        }

        string fault = head.Signature is null ? "has no signature" : "was not signed by this key, or was changed";
        _failures.Add(head.Version, $"The head of version {head.Version}, on line {line} of {Path}, {fault}.");
    }

    private void Contradict(PackedHead head)
    {
        _isContradicted = true;
        long first = MatchedUpTo + 1;
        string place = first == head.Version
            ? $"at version {first}"
            : $"somewhere from version {first} to {head.Version}";
        _failures.Add(
            first,
            $"The log was rewritten {place}: its hash there is not the one published on line {head.Line} of {Path}.");
    }

    private readonly record struct PackedHead(long Version, long Line, (UInt128, UInt128) Hash);
}
