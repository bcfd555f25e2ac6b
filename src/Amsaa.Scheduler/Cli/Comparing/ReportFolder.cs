using System.Text;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli.Comparing;

/// <summary>Where <c>compare --out</c> writes. It is checked before the first run, so that a slip costs no time.</summary>
internal sealed class ReportFolder
{
    private static readonly (string Name, Func<ComparisonReport, string> Text)[] Files =
    [
        ("compare.html", ComparisonPage.Of),

        // Without the mark, Excel reads the file in the local code page.
        ("compare.csv", report => "\uFEFF" + ComparisonCsv.Of(report)),
        ("compare.json", report => Terminal.Json(report) + "\n"),
    ];

    private readonly string _folder;

    public ReportFolder(string folder, string[] inputs)
    {
        _folder = folder;
        try
        {
            Directory.CreateDirectory(folder);
            File.Create(Path.Combine(folder, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CommandException(ExitCode.BadInput, $"--out {UserText.Quote(folder)} cannot be written: {error.Message}");
        }

        if (inputs.Where(File.Exists).Select(Path.GetFullPath).Intersect(Files.Select(file => Path.GetFullPath(Path.Combine(folder, file.Name)))).Any())
        {
            throw new CommandException(ExitCode.BadInput, "--out would overwrite a portfolio. Give it another folder.");
        }
    }

    /// <summary>A file that cannot be written, such as one that is open in Excel, does not hold back the others.</summary>
    public bool TryWrite(ComparisonReport report)
    {
        bool isWritten = true;
        foreach ((string name, Func<ComparisonReport, string> text) in Files)
        {
            string path = Path.Combine(_folder, name);
            try
            {
                File.WriteAllBytes(path, Encoding.UTF8.GetBytes(text(report)));
                Terminal.Error.Say($"Wrote {path}");
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                Terminal.Error.Say($"{path} cannot be written: {error.Message}");
                isWritten = false;
            }
        }

        return isWritten;
    }
}
