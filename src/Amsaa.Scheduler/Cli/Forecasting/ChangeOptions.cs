using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Forecasting;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;

namespace Amsaa.Scheduler.Cli.Forecasting;

/// <summary>The options that say what is supposed. They become the body of the HTTP route, so that one reader checks both.</summary>
internal sealed class ChangeOptions
{
    private readonly Option<string[]> _addLab = Repeatable(WhatIfReader.AddLab, "lab", "One more lab like this one, or of this kind.");
    private readonly Option<string[]> _addResource = Repeatable(WhatIfReader.AddResource, "resource=units", "So many more units of a resource.");
    private readonly Option<string[]> _labAway = Repeatable(WhatIfReader.LabAway, "lab=ticks", "A lab starts nothing for so many ticks.");
    private readonly Option<string[]> _dropProject = Repeatable(WhatIfReader.DropProject, "project", "A project is given up.");
    private readonly Option<string[]> _addProject = Repeatable(WhatIfReader.AddProject, "file", "One more project, written as in a portfolio file.");
    private readonly Option<string[]> _release = Repeatable(WhatIfReader.Release, "project=time", "A project is released at this tick or date.");

    public IEnumerable<Option> All => [_addLab, _addResource, _labAway, _dropProject, _addProject, _release];

    /// <exception cref="CommandException">A change does not fit the situation.</exception>
    public WhatIfChanges Read(ParseResult parsed, Situation situation)
    {
        var body = new Dictionary<string, object>
        {
            [WhatIfReader.AddLab] = parsed.GetValue(_addLab) ?? [],
            [WhatIfReader.AddResource] = Pairs(parsed, _addResource),
            [WhatIfReader.LabAway] = Pairs(parsed, _labAway),
            [WhatIfReader.DropProject] = parsed.GetValue(_dropProject) ?? [],
            [WhatIfReader.Release] = Pairs(parsed, _release),
        };
        var reader = new WhatIfReader(situation);
        if (reader.Read(JsonSerializer.SerializeToUtf8Bytes(body)) is [_, ..] problems)
        {
            throw new CommandException(ExitCode.BadInput, $"The changes have {NumberText.Count(problems.Length, "problem")}.") { Problems = [.. problems.Select(AtItsOption)] };
        }

        foreach (string path in parsed.GetValue(_addProject) ?? [])
        {
            ImmutableArray<InputProblem> faults = PortfolioFile.TryReadBytes(path, out ReadOnlyMemory<byte> bytes) is { } unread ? [unread] : reader.ReadProject(bytes);
            if (!faults.IsEmpty)
            {
                throw new CommandException(ExitCode.BadInput, PortfolioFile.Verdict(path, new PortfolioReadResult(null, faults))) { Problems = faults };
            }
        }

        return reader.Changes;
    }

    private static Option<string[]> Repeatable(string field, string value, string description) => new(OptionFor(field)) { Description = description, HelpName = value };

    private static string OptionFor(string field) => "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(field);

    private static InputProblem AtItsOption(InputProblem problem)
    {
        string field = problem.Place.Split(' ')[0];
        return problem with { Place = OptionFor(field) + problem.Place[field.Length..], Line = null };
    }

    private static JsonObject Pairs(ParseResult parsed, Option<string[]> option)
    {
        JsonObject pairs = [];
        foreach (string pair in parsed.GetValue(option) ?? [])
        {
            // An id may itself hold an equals sign.
            int sign = pair.LastIndexOf('=');
            string value = pair[(sign + 1)..].Trim();
            if (sign < 1 || !pairs.TryAdd(pair[..sign], decimal.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) ? (JsonNode)number : value))
            {
                string fault = sign < 1 ? $"must look like {option.HelpName}" : $"names {UserText.Quote(pair[..sign])} a second time";
                throw new CommandException(ExitCode.BadInput, $"{option.Name} {UserText.Quote(pair)} {fault}.");
            }
        }

        return pairs;
    }
}
