using Amsaa.Portfolios.Text;

namespace Amsaa.Portfolios.Json;

/// <summary>Where something is in a portfolio. It becomes text only if there is a problem to report.</summary>
/// <param name="id">Null for an item with no usable id, which goes by its <paramref name="number"/> instead.</param>
public sealed class InputPlace(InputPlace? parent, string noun, string? id = null, int? number = null)
{
    public static InputPlace Root { get; } = new(null, "portfolio");

    public override string ToString()
    {
        string name = id is null ? $"{number}" : UserText.Quote(id);
        string own = name.Length == 0 ? noun : $"{noun} {name}";
        return parent is null || parent == Root ? own : $"{parent}, {own}";
    }
}
