using System.Security.Cryptography;
using System.Text;
using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Core.LabProtocol;

/// <summary>Names on the broker. Labs are set up with these, so they can never change.</summary>
public static class QueueNames
{
    /// <summary>Both the fanout exchange and the daemon's queue behind it.</summary>
    public const string Reports = "amsaa.reports";

    public const string Parked = Reports + "_error";

    public const string Plans = "amsaa.plans";

    private const int LongestBytes = 255;
    private const int KeptBytes = 200;

    /// <summary>No two labs share a name, whatever their ids hold.</summary>
    public static string Commands(string portfolio, LabId lab)
    {
        string name = $"amsaa.commands.{Escape(portfolio)}.{Escape(lab.Value)}";
        byte[] utf8 = Encoding.UTF8.GetBytes(name);
        if (utf8.Length <= LongestBytes)
        {
            return name;
        }

        // The cut may fall inside a character.
        string start = Encoding.UTF8.GetString(utf8, 0, KeptBytes).TrimEnd('\uFFFD');
        return $"{start}__{Convert.ToHexString(SHA256.HashData(utf8), 0, 16)}";
    }

    /// <summary>The exchange that exists for as long as the queue does, and so shows that it is intact.</summary>
    public static string IntactExchangeOf(string queue)
    {
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(queue));
        return $"amsaa.intact.{Convert.ToHexStringLower(hash, 0, 16)}";
    }

    private static string Escape(string id) => string.Concat(id.EnumerateRunes().Select(Escape));

    private static string Escape(Rune letter) => Rune.IsLetterOrDigit(letter) || letter.Value == '-'
        ? letter.ToString()
        : string.Concat(Encoding.UTF8.GetBytes(letter.ToString()).Select(part => $"_{part:X2}"));
}
