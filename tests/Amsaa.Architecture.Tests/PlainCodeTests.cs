using System.Text.RegularExpressions;

namespace Amsaa.Architecture.Tests;

public sealed partial class PlainCodeTests
{
    private const int MostColumns = 120;

    [Theory]
    [InlineData("src")]
    [InlineData("tests")]
    [InlineData("samples")]
    public void Lines_of_CSharp_fit_120_columns(string folder)
    {
        string[] files = [.. Product.SourcesIn(folder)];
        IEnumerable<string> tooLong =
            from file in files
            from line in CodeIn(file)
            where line.Text.Length > MostColumns
            select $"{file}:{line.Index + 1} has {line.Text.Length} columns. Name its steps.";

        Assert.NotEmpty(files);
        Assert.True(!tooLong.Any(), string.Join('\n', tooLong));
    }

    [Fact]
    public void No_two_types_share_a_name()
    {
        IEnumerable<string> shared =
            from file in Product.SourcesIn("src")
            from name in TypesIn(file).Distinct()
            group Path.GetFileName(file) by name into files
            where files.Count() > 1
            select $"{files.Key} is in {string.Join(" and ", files)}";

        Assert.True(!shared.Any(), string.Join('\n', shared));
    }

    private static bool IsComponent(string file) =>
        Path.GetExtension(file) == ".razor" && Path.GetFileName(file) != "_Imports.razor";

    /// <summary>In a component, the C# follows the markup.</summary>
    private static IEnumerable<(int Index, string Text)> CodeIn(string file) => File.ReadLines(file).Index()
        .SkipWhile(line => IsComponent(file) && !line.Item.StartsWith("@code", StringComparison.Ordinal));

    private static IEnumerable<string> TypesIn(string file)
    {
        MatchCollection declarations = Declaration().Matches(File.ReadAllText(file));
        IEnumerable<string> declared = declarations.Select(match => match.Groups[1].Value);
        return IsComponent(file) ? declared.Append(Path.GetFileNameWithoutExtension(file)) : declared;
    }

    [GeneratedRegex(@"^ *(?:[a-z]+ )+(?:class|record|struct|enum|interface) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
