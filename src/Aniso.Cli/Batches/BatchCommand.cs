using Aniso.Cli.Parsing;
using Aniso.Cli.Running;

namespace Aniso.Cli.Batches;

/// <summary>A command that takes IN OUT, or many files and --into. A batch makes the single call for each file.</summary>
internal abstract class BatchCommand(string name, string description, params SettingGroup[] groups) : Subcommand(name, description, groups)
{
    public sealed override void Execute(Call call)
    {
        // The parser takes every word that it does not know for one more file.
        if (call.Files.FirstOrDefault(file => file.StartsWith("--", StringComparison.Ordinal)) is { } unknown)
            throw new UsageException($"{unknown} is not an option of {Name}. See aniso {Name} --help.");
        if (call.Has(Shared.Into))
        {
            Validate(call);
            new Batch(this, call).Run();
            return;
        }

        CheckSingle(call);
        Validate(call);
        ExecuteOne(call);
    }

    /// <summary>Refuses options that are wrong for any file.</summary>
    public virtual void Validate(Call call)
    {
    }

    /// <summary>What OUT is like.</summary>
    public virtual ImageInfo DescribeResult(Inputs inputs) => inputs.ForOutput;

    public abstract void ExecuteOne(Call call);

    /// <summary>Chooses for --same-settings, and returns what then takes the place of <see cref="ExecuteOne"/>.</summary>
    public virtual Action<Call> ChooseOnce(Call call, TypicalFile typical) => ExecuteOne;

    private void CheckSingle(Call call)
    {
        string many = $"For many files, give {Shared.Into} {Shared.Into.Placeholder}.";
        if (Array.Find([Shared.SkipExisting, Shared.SameSettings], call.Has) is { } option)
            throw new UsageException($"{option} applies only with {Shared.Into}.");
        if (call.Files.Count > 2)
            throw new UsageException($"{Name} takes IN OUT, so '{call.Files[2]}' is one name too many. {many}");
        if (FilePatterns.IsPattern(call.Files[0]) && FilePatterns.Expand(call.Files[0], except: null).Count > 0)
            throw new UsageException($"{call.Files[0]} is a pattern, and IN is one image. {many}");
        if (call.Files.Count < 2)
            throw new UsageException($"{Name} needs IN OUT; OUT is missing. See aniso {Name} --help.");
    }
}
