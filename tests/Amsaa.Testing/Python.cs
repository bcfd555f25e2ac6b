namespace Amsaa.Testing;

public static class Python
{
    /// <summary>An interpreter that has pika. The calling test is skipped when there is none.</summary>
    public static async Task<string> WithPikaAsync()
    {
        // Debian installs pika for its own Python, which need not be the first on the PATH.
        foreach (string python in SearchPath.Find("python3", "/usr/bin"))
        {
            await using var trial = new ChildProcess(python, ["-c", "import pika"]);
            if ((await trial.WaitForExitAsync()).ExitCode == 0)
            {
                return python;
            }
        }

        Prerequisite.Require(
            false, "This test needs Python with pika: apt-get install python3-pika, or pip install pika.");
        return "";
    }
}
