using System.Text.RegularExpressions;

namespace Amsaa.Docs.Tests;

internal static class RegexExtensions
{
    /// <summary>The first group of every match.</summary>
    public static string[] Captured(this Regex pattern, string text) =>
        [.. pattern.Matches(text).Select(match => match.Groups[1].Value)];
}
