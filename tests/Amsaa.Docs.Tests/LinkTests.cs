using System.Text.RegularExpressions;

namespace Amsaa.Docs.Tests;

public sealed partial class LinkTests
{
    [Fact]
    public void Every_relative_link_leads_to_a_file_and_a_heading()
    {
        List<string> faults = [];
        foreach (Page page in Page.All)
        {
            string[] links = RelativeLink().Captured(page.Prose);
            faults.AddRange(links.Where(link => !Leads(page, link)).Select(link => $"{page.Path}: {link}"));
        }

        Assert.Contains("docs/operate.md", RelativeLink().Captured(new Page("README.md").Prose));
        ManualAssert.NoFaults(faults);
    }

    [Fact]
    public void Every_path_in_the_repository_exists()
    {
        List<string> faults = [];
        foreach (Page page in Page.All)
        {
            string[] paths = RepositoryPath().Captured(page.Text);
            faults.AddRange(paths.Where(path => !Exists(path)).Select(path => $"{page.Path}: {path}"));
        }

        Assert.Contains("src/Amsaa.Scheduler", RepositoryPath().Captured(new Page("README.md").Text));
        ManualAssert.NoFaults(faults);
    }

    private static bool Exists(string path) => Path.Exists(Repository.PathOf(path));

    private static bool Leads(Page from, string link)
    {
        string[] parts = link.Split('#');
        string target = parts[0] == "" ? from.Path : Path.Combine(Path.GetDirectoryName(from.Path)!, parts[0]);
        return Exists(target) && (parts.Length == 1 || new Page(target).Anchors.Contains(parts[1]));
    }

    [GeneratedRegex(@"\]\((?!\w+:)([^)]+)\)")]
    private static partial Regex RelativeLink();

    /// <summary>A prefix such as <c>src/Amsaa.</c> or <c>src/Amsaa.*</c> is not a path.</summary>
    [GeneratedRegex(@"(?<![\w/.-])((?:\.ci|docs|examples|infra|ops|samples|src|tests)/[\w./-]*\w)(?![\w-]|\.[\w`*])")]
    private static partial Regex RepositoryPath();
}
