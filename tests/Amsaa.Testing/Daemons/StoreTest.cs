namespace Amsaa.Testing.Daemons;

/// <summary>Gives each test a store of its own.</summary>
public abstract class StoreTest : IDisposable
{
    private readonly ScratchFolder _folder = new();

    protected string StorePath => _folder.PathOf("amsaa.db");

    public void Dispose()
    {
        _folder.Dispose();
        GC.SuppressFinalize(this);
    }
}
