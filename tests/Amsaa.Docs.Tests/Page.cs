using System.Text.RegularExpressions;

namespace Amsaa.Docs.Tests;

/// <summary>One Markdown file of the repository, read only as far as these tests need.</summary>
internal sealed partial class Page(string path)
{
    private static readonly string[] Folders = ["docs", "examples", "infra", "ops", "samples", "src", "tests"];

    public static IEnumerable<Page> All
    {
        get
        {
            string root = Repository.PathOf(".");
            IEnumerable<string> nested = Folders.SelectMany(
                folder => Directory.EnumerateFiles(Repository.PathOf(folder), "*.md", SearchOption.AllDirectories));
            IEnumerable<string> files = Directory.EnumerateFiles(root, "*.md").Concat(nested);
            return files.Select(file => new Page(System.IO.Path.GetRelativePath(root, file)));
        }
    }

    /// <summary>From the root of the repository.</summary>
    public string Path { get; } = path;

    public string Text { get; } = File.ReadAllText(Repository.PathOf(path)).ReplaceLineEndings("\n");

    /// <summary>The text without its blocks of code.</summary>
    public string Prose => CodeBlock().Replace(Text, "");

    /// <summary>The names that links give to its headings, by GitHub's rule.</summary>
    public IEnumerable<string> Anchors => Heading().Captured(Prose)
        .Select(heading => NotInAnchor().Replace(heading.ToLowerInvariant(), "").Replace(' ', '-'));

    /// <summary>What stands between backticks.</summary>
    public static string[] CodeIn(string text) => InlineCode().Captured(text);

    /// <summary>The rows of every table whose headings begin with these. It fails if there are none.</summary>
    public string[][] Rows(params string[] headings)
    {
        string[][] rows =
        [
            .. Table().Captured(Prose)
                .Select(table => table.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(Cells).ToArray())
                .Where(table => table[0].Take(headings.Length).SequenceEqual(headings))
                .SelectMany(table => table.Skip(2)),
        ];
        Assert.True(rows.Length > 0, $"{Path} has no table that begins with {string.Join(" | ", headings)}.");
        return rows;
    }

    /// <summary>The code in the first column of those tables.</summary>
    public string[] Keys(params string[] headings) => [.. Rows(headings).SelectMany(row => CodeIn(row[0]))];

    private static string[] Cells(string line) => line.Split('|', StringSplitOptions.TrimEntries)[1..^1];

    [GeneratedRegex("(?s)```.*?```")]
    private static partial Regex CodeBlock();

    [GeneratedRegex("`([^`\n]+)`")]
    private static partial Regex InlineCode();

    [GeneratedRegex("(?m)^#+ (.+)$")]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex NotInAnchor();

    [GeneratedRegex(@"(?m)((?:^\|.*\n)+)")]
    private static partial Regex Table();
}
