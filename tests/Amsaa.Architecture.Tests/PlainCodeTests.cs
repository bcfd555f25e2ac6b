using System.Text.RegularExpressions;

namespace Amsaa.Architecture.Tests;

public sealed partial class PlainCodeTests
{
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

    private static IEnumerable<string> TypesIn(string file)
    {
        IEnumerable<string> declared = Declaration().Matches(File.ReadAllText(file)).Select(match => match.Groups[1].Value);
        bool isComponent = file.EndsWith(".razor", StringComparison.Ordinal) && Path.GetFileName(file) != "_Imports.razor";
        return isComponent ? declared.Append(Path.GetFileNameWithoutExtension(file)) : declared;
    }

    [GeneratedRegex(@"^ *(?:[a-z]+ )+(?:class|record|struct|enum|interface) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
