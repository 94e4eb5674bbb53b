using System.CommandLine;

namespace DcCone.Samples;

/// <summary>One command of the program. A new one joins by being listed in <see cref="SamplesProgram.Samples"/>.</summary>
/// <param name="name">The command's name.</param>
/// <param name="description">A sentence or two for the help.</param>
internal abstract class Sample(string name, string description)
{
    public string Name => name;

    /// <summary>The number of starts when <c>--starts</c> is not given.</summary>
    public virtual int DefaultStarts => 1;

    /// <summary>The command's own arguments, and its own options, which <see cref="Options"/> makes.</summary>
    protected virtual Symbol[] Inputs => [];

    /// <summary>Builds the model, solves it through the runner, and says what was found.</summary>
    /// <exception cref="ArgumentException">The input is bad. The message becomes the program's one line of error.</exception>
    public abstract Outcome Run(Runner runner);

    public Command CreateCommand(CommonOptions common)
    {
        var command = new Command(name, description);
        foreach (var input in (Symbol[])[.. Inputs, .. common.All])
        {
            if (input is Option option)
            {
                command.Options.Add(option);
            }
            else
            {
                command.Arguments.Add((Argument)input);
            }
        }

        return command;
    }
}
