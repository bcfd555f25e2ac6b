using System.CommandLine;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;

namespace Amsaa.Scheduler.Cli;

/// <summary>The portfolio file that a command is given.</summary>
internal static class PortfolioFile
{
    private const string StandardInput = "-";

    public static Argument<string> Argument() => new("file") { Description = "A portfolio file, or - for standard input." };

    /// <exception cref="CommandException">The file cannot be read, or has problems.</exception>
    public static Portfolio Load(string path)
    {
        PortfolioReadResult result = Read(path);
        return result.Portfolio ?? throw new CommandException(ExitCode.BadInput, Verdict(path, result)) { Problems = result.Problems };
    }

    public static string Verdict(string path, PortfolioReadResult result)
    {
        int count = result.Problems.Length;
        string more = count > Limits.ProblemsListed ? "more than " : "";
        return $"{(path == StandardInput ? "Standard input" : path)} has {more}{NumberText.Count(Math.Min(count, Limits.ProblemsListed), "problem")}.";
    }

    public static PortfolioReadResult Read(string path) =>
        TryReadBytes(path, out ReadOnlyMemory<byte> bytes) is { } problem ? new PortfolioReadResult(null, [problem]) : PortfolioReader.Read(bytes);

    /// <returns>Null when the file was read.</returns>
    public static InputProblem? TryReadBytes(string path, out ReadOnlyMemory<byte> bytes)
    {
        bytes = default;
        try
        {
            using Stream stream = path == StandardInput ? Console.OpenStandardInput() : File.OpenRead(path);

            // One byte over the limit is enough for the reader to refuse it. Pages that are never touched cost nothing.
            byte[] buffer = GC.AllocateUninitializedArray<byte>(Limits.FileBytes + 1);
            bytes = buffer.AsMemory(0, stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = error is FileNotFoundException or DirectoryNotFoundException or ArgumentException ? "There is no such file."
                : Directory.Exists(path) ? "It is a folder, not a file."
                : $"It cannot be read: {UserText.Printable(error.Message)}";
            return new InputProblem("file", cause, "Give the path of a file that you may read.");
        }
    }
}
