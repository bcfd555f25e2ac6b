using System.Security.Cryptography;
using System.Text;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Web.Access.Keys;

/// <param name="By">An account on the machine where the file was changed.</param>
public sealed record KeyChange(DateTimeOffset At, string By);

/// <summary>All that is kept of a key. The key itself is shown once, and stored nowhere.</summary>
public sealed record ApiKey
{
    private const string Prefix = "amsaa_";
    private const string Alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
    private const int LettersFor256Bits = 43;
    private const int LongestName = 100;

    public required string Name { get; init; }

    public required string Role { get; init; }

    /// <summary>Null for all of them.</summary>
    public string[]? Portfolios { get; init; }

    /// <summary>Null for all of them.</summary>
    public string[]? Labs { get; init; }

    public required string Sha256 { get; init; }

    public required KeyChange Created { get; init; }

    public KeyChange? Revoked { get; init; }

    /// <summary>The prefix lets a scanner for leaked secrets find it.</summary>
    public static string NewSecret() => Prefix + RandomNumberGenerator.GetString(Alphabet, LettersFor256Bits);

    public static bool LooksLikeSecret(string text) =>
        text.StartsWith(Prefix, StringComparison.Ordinal) && text.Length == Prefix.Length + LettersFor256Bits;

    /// <summary>A key is too random to guess, so a slow or salted hash would add nothing.</summary>
    public static string HashOf(string secret) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    /// <summary>Null when the name is fit for the audit trail.</summary>
    public static string? FaultInName(string name)
    {
        if (LooksLikeSecret(name))
        {
            return "A key was given where its name belongs.";
        }

        if (name.Length is 0 or > LongestName || name != UserText.Printable(name).Trim())
        {
            return $"{UserText.Quote(name)} cannot be a key's name. "
                + $"Use up to {LongestName} printable characters, with no space at either end.";
        }

        return null;
    }

    /// <summary>Names that differ only in case would be taken for one holder.</summary>
    public bool IsNamed(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);
}
