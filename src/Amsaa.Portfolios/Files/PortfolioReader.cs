using System.Text.Json;
using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Portfolios.Files;

/// <summary>Either a portfolio, or at least one problem.</summary>
/// <param name="Problems">In the order of the file.</param>
public sealed record PortfolioReadResult(Portfolio? Portfolio, ImmutableArray<InputProblem> Problems);

/// <summary>Reads and validates the portfolio file format. No input makes it throw.</summary>
public static class PortfolioReader
{
    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    public static PortfolioReadResult Read(ReadOnlyMemory<byte> bytes)
    {
        if (bytes.Length > Limits.FileBytes)
        {
            return Refuse(TooLarge("The file is", Limits.FileBytes));
        }

        PortfolioReadResult read = ReadStored(bytes);
        return read.Portfolio is { } portfolio && PortfolioWriter.CountBytes(portfolio) > Limits.StoredBytes
            ? Refuse(TooLarge("With its odds written out in full, the portfolio is", Limits.StoredBytes))
            : read;
    }

    /// <summary>Reads what <see cref="PortfolioWriter"/> wrote, which may be longer than any file.</summary>
    public static PortfolioReadResult ReadStored(ReadOnlyMemory<byte> bytes)
    {
        Portfolio? portfolio = null;
        ImmutableArray<InputProblem> problems = Visit(bytes, root => portfolio = PortfolioSection.Read(root));
        return new PortfolioReadResult(problems.IsEmpty ? portfolio : null, problems);
    }

    /// <summary>Hands a user's JSON to <paramref name="read"/>, and lists what was refused.</summary>
    public static ImmutableArray<InputProblem> Visit(ReadOnlyMemory<byte> bytes, Action<InputNode> read)
    {
        if (!TextDecoder.TryDecode(bytes, out ReadOnlyMemory<byte> utf8, out InputProblem? undecodable))
        {
            return [undecodable];
        }

        try
        {
            using JsonDocument document = JsonDocument.Parse(utf8, Lenient);
            var problems = new ProblemList(utf8);
            read(new InputNode(document.RootElement, InputPlace.Root, null, problems));
            return problems.InFileOrder();
        }
        catch (JsonException error)
        {
            return [SyntaxProblem.Describe(error, utf8.Span)];
        }
    }

    private static InputProblem TooLarge(string subject, int limit) => new(
        "portfolio",
        $"{subject} over the limit of {limit >> 20} MB.",
        "Split it into portfolios that share no labs, or model fewer outcomes.");

    private static PortfolioReadResult Refuse(InputProblem problem) => new(null, [problem]);
}
