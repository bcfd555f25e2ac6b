using System.Runtime.InteropServices;
using System.Text.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Portfolios.Json;

/// <summary>Collects the problems of one file, up to a number that someone might still read.</summary>
public sealed class ProblemList(ReadOnlyMemory<byte> utf8)
{
    private readonly List<(int Offset, InputProblem Problem)> _found = [];

    public int Count => _found.Count;

    /// <summary>Reading stops here, so a file with a million faults is refused quickly.</summary>
    public bool IsFull => Count > Limits.ProblemsListed;

    public void Add(JsonElement at, InputPlace place, string cause, string fix)
    {
        if (!IsFull)
        {
            utf8.Span.Overlaps(JsonMarshal.GetRawUtf8Value(at), out int offset);
            _found.Add((offset, new InputProblem(place.ToString(), cause, fix)));
        }
    }

    public ImmutableArray<InputProblem> InFileOrder()
    {
        ImmutableArray<InputProblem>.Builder problems = ImmutableArray.CreateBuilder<InputProblem>();
        int line = 1;
        int counted = 0;
        foreach ((int offset, InputProblem problem) in _found.Take(Limits.ProblemsListed).OrderBy(each => each.Offset))
        {
            line += utf8.Span[counted..offset].Count((byte)'\n');
            counted = offset;
            problems.Add(problem with { Line = line });
        }

        if (IsFull)
        {
            string cause = $"There are more problems than these {Limits.ProblemsListed}.";
            problems.Add(new InputProblem("portfolio", cause, "Fix these, then check it again."));
        }

        return problems.ToImmutable();
    }
}
