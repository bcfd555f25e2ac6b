using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Portfolios.Tests;

public sealed class CurrencyTests
{
    [Fact]
    public void A_currency_is_kept_and_is_written_only_when_there_is_one()
    {
        Portfolio plain = Sample.Valid(Sample.FileText), labelled = Sample.Valid(With("\" €M \""));

        Assert.Equal("€M", Sample.Valid(PortfolioWriter.Write(labelled)).Currency);
        Assert.DoesNotContain("currency", Sample.Canonical(plain), StringComparison.Ordinal);
        Assert.Equal("currency: none → \"€M\"", Assert.Single(Differences.Between(plain, labelled)).ToString());
    }

    [Theory]
    [InlineData("\" \"", "blank")]
    [InlineData("978", "must be text")]
    [InlineData("\"millions of Swiss francs\"", "up to 16")]
    [InlineData("\"$\\u001b[2J\"", "printable")]
    public void Anything_but_a_short_label_is_refused(string value, string cause)
    {
        InputProblem problem = Assert.Single(Sample.Read(With(value)).Problems);

        Assert.Equal("currency", problem.Place);
        Assert.Contains(cause, problem.Cause, StringComparison.Ordinal);
    }

    private static string With(string currency) => Sample.With("\"tick\"", $"\"currency\": {currency}, \"tick\"");
}
