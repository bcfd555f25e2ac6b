using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Forecasting;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;

namespace Amsaa.Scheduler.Cli.Forecasting;

/// <summary>The changes of a what-if. They are spelled as the HTTP route's body, so one reader checks both.</summary>
internal sealed class ChangeOptions
{
    private readonly Option<string[]> _addLab =
        OptionFor(WhatIfReader.AddLab, "lab", "One more lab like this one, or of this kind.");
    private readonly Option<string[]> _addResource =
        OptionFor(WhatIfReader.AddResource, "resource=units", "So many more units of a resource.");
    private readonly Option<string[]> _labAway =
        OptionFor(WhatIfReader.LabAway, "lab=ticks", "A lab starts nothing for so many ticks.");
    private readonly Option<string[]> _dropProject =
        OptionFor(WhatIfReader.DropProject, "project", "A project is given up.");
    private readonly Option<string[]> _addProject =
        OptionFor(WhatIfReader.AddProject, "file", "One more project, written as in a portfolio file.");
    private readonly Option<string[]> _release =
        OptionFor(WhatIfReader.Release, "project=time", "A project is released at this tick or date.");

    public IEnumerable<Option> All => [_addLab, _addResource, _labAway, _dropProject, _addProject, _release];

    /// <exception cref="BadInputException">A change does not fit the situation.</exception>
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
            string message = $"The changes have {NumberText.Count(problems.Length, "problem")}.";
            throw new BadInputException(message) { Problems = [.. problems.Select(AtItsOption)] };
        }

        foreach (string path in parsed.GetValue(_addProject) ?? [])
        {
            ImmutableArray<InputProblem> faults =
                InputFile.TryRead(path, out ReadOnlyMemory<byte> bytes, out InputProblem? unreadable)
                    ? reader.ReadProject(bytes)
                    : [unreadable];
            if (!faults.IsEmpty)
            {
                throw PortfolioFile.Refusal(path, faults);
            }
        }

        return reader.Changes;
    }

    private static Option<string[]> OptionFor(string field, string helpName, string description) =>
        NewOption.Repeatable(NewOption.NameFor(field), helpName, description);

    /// <summary>The reader's places begin with a field of the body, which the user never saw.</summary>
    private static InputProblem AtItsOption(InputProblem problem)
    {
        string field = problem.Place.Split(' ')[0];
        return problem with { Place = NewOption.NameFor(field) + problem.Place[field.Length..], Line = null };
    }

    private static JsonObject Pairs(ParseResult parsed, Option<string[]> option)
    {
        JsonObject pairs = [];
        foreach (string pair in parsed.GetValue(option) ?? [])
        {
            (string id, string text) = NewOption.SplitPair(option, pair);
            JsonNode value = NewOption.ParseDecimal(text) is { } number ? number : (JsonNode)text;
            if (!pairs.TryAdd(id, value))
            {
                throw new BadInputException(option.Name, pair, $"names {UserText.Quote(id)} a second time.");
            }
        }

        return pairs;
    }
}
