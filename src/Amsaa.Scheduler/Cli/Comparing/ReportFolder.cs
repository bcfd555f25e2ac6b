using System.Text;

namespace Amsaa.Scheduler.Cli.Comparing;

/// <summary>Where <c>compare --out</c> writes. It is checked first, so that a slip wastes no runs.</summary>
internal sealed class ReportFolder
{
    private static readonly (string Name, Func<ComparisonReport, string> Text)[] Files =
    [
        ("compare.html", ComparisonPage.Of),

        // Without a byte order mark, Excel reads the file in the local code page.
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
        catch (Exception error) when (error.IsFileError())
        {
            throw new BadInputException("--out", folder, $"cannot be written: {error.Message}");
        }

        string[] outputs = [.. Files.Select(file => Path.GetFullPath(Path.Combine(folder, file.Name)))];
        if (inputs.Any(input => File.Exists(input) && outputs.Contains(Path.GetFullPath(input))))
        {
            throw new BadInputException("--out would overwrite a portfolio. Give it another folder.");
        }
    }

    /// <summary>A file that cannot be written, such as one open in Excel, does not stop the others.</summary>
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
