using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Cli.Comparing;

/// <summary>The files given to <c>compare</c>. One that cannot be used is reported at once and left out.</summary>
internal sealed class ComparedFiles
{
    private readonly Dictionary<Portfolio, string> _paths = new(ReferenceEqualityComparer.Instance);

    /// <exception cref="BadInputException">None of the files can be used.</exception>
    public ComparedFiles(string[] paths)
    {
        foreach (string path in paths)
        {
            // Any number of files may follow, so the parser takes a misspelt option for one more.
            if (path.StartsWith("--", StringComparison.Ordinal) && !File.Exists(path))
            {
                throw new BadInputException($"compare has no option {UserText.Quote(path)}. See amsaa compare --help.");
            }

            PortfolioReadResult read = PortfolioFile.Read(path);
            if (read.Portfolio is { } portfolio)
            {
                _paths.Add(portfolio, path);
                Portfolios = Portfolios.Add(portfolio);
            }
            else if (paths.Length == 1)
            {
                throw PortfolioFile.Refusal(path, read.Problems);
            }
            else
            {
                Refused = Refused.Add(new RefusedFile(path, read.Problems));
                Terminal.Error.Say($"{PortfolioFile.CountProblems(path, read.Problems)} It is left out.");
                Terminal.Error.WriteProblems(read.Problems);
            }
        }

        if (Portfolios.IsEmpty)
        {
            throw new BadInputException("None of the files is a sound portfolio.");
        }
    }

    public ImmutableArray<Portfolio> Portfolios { get; } = [];

    public ImmutableArray<RefusedFile> Refused { get; } = [];

    public string PathOf(Portfolio portfolio) => _paths[portfolio];
}

internal sealed record RefusedFile(string File, ImmutableArray<InputProblem> Problems);
