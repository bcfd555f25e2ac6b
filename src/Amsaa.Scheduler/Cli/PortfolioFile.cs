using System.CommandLine;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;

namespace Amsaa.Scheduler.Cli;

/// <summary>The portfolio file that a command is given.</summary>
internal static class PortfolioFile
{
    public static Argument<string> Argument() =>
        new("file") { Description = "A portfolio file, or - for standard input." };

    /// <exception cref="BadInputException">The file cannot be read, or has problems.</exception>
    public static Portfolio Load(string path)
    {
        PortfolioReadResult result = Read(path);
        return result.Portfolio ?? throw Refusal(path, result.Problems);
    }

    public static PortfolioReadResult Read(string path) =>
        InputFile.TryRead(path, out ReadOnlyMemory<byte> bytes, out InputProblem? problem)
            ? PortfolioReader.Read(bytes)
            : new PortfolioReadResult(null, [problem]);

    public static BadInputException Refusal(string path, ImmutableArray<InputProblem> problems) =>
        new(CountProblems(path, problems)) { Problems = problems };

    /// <summary>A sentence such as "plan.json has 2 problems."</summary>
    public static string CountProblems(string path, ImmutableArray<InputProblem> problems)
    {
        string more = problems.Length > Limits.ProblemsListed ? "more than " : "";
        int listed = Math.Min(problems.Length, Limits.ProblemsListed);
        return $"{InputFile.NameOf(path)} has {more}{NumberText.Count(listed, "problem")}.";
    }
}
