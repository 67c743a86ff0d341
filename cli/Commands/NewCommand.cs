using System.CommandLine;
using System.Text;
using System.Xml.Linq;
using Google.Protobuf.Reflection;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Jobs;

namespace ShockPlatform.Cli.Commands;

internal sealed class NewCommand : Command
{
    private const string SchemaName = "job.schema.json";

    public NewCommand(Terminal terminal)
        : base("new", "Prints a commented starter job, which runs as it is.")
    {
        var kind = new Argument<string>("KIND") { Description = string.Join(", ", Kinds) };
        var target = new Option<string>("--out")
        {
            HelpName = "FILE",
            Description =
                $"Writes it there, with {SchemaName} beside it for your editor's completion.",
        };
        Add(kind);
        Add(target);
        SetAction(parsed =>
        {
            string job = Starter(parsed.GetRequiredValue(kind));
            if (parsed.GetValue(target) is not { } path)
            {
                terminal.Output.Write(job);
                return;
            }

            UserFiles.Create(
                path,
                Encoding.UTF8.GetBytes($"# yaml-language-server: $schema={SchemaName}\n{job}")
            );
            string schema = Path.Combine(Path.GetDirectoryName(path) ?? "", SchemaName);
            if (!File.Exists(schema))
            {
                File.WriteAllText(schema, SchemaCommand.Schema());
            }

            terminal.Page.Line($"Wrote {path}. Try: shock run {path}");
        });
    }

    public static string[] Kinds =>
        [
            .. typeof(NewCommand)
                .Assembly.GetManifestResourceNames()
                .Select(Path.GetFileNameWithoutExtension)
                .OfType<string>()
                .Order(),
        ];

    private static string Starter(string kind)
    {
        string known = Kinds.FirstOrDefault(name => Spelling.Bare(name) == Spelling.Bare(kind))
            ?? throw new BadInputException(
                new Fault(
                    "shock",
                    0,
                    "KIND",
                    $"{Fault.Quote(kind)} is not a kind of job. {Spelling.Advice(kind, Kinds)}"
                )
            );
        using var text = new StreamReader(
            typeof(NewCommand).Assembly.GetManifestResourceStream($"{known}.yaml")!
        );
        return text.ReadToEnd();
    }
}

internal sealed class SchemaCommand : Command
{
    public SchemaCommand(Terminal terminal)
        : base("schema", "Prints the JSON Schema of a job file, for editors.") =>
        SetAction(_ => terminal.Output.WriteLine(Schema()));

    // The protos' comments reach a program only through the contracts' documentation file.
    public static string Schema()
    {
        string path = Path.ChangeExtension(typeof(Job).Assembly.Location, "xml");
        ILookup<string?, string> comments = (
            File.Exists(path) ? XDocument.Load(path).Descendants("member") : []
        ).ToLookup(
            member => (string?)member.Attribute("name"),
            member =>
                string.Join(
                    ' ',
                    member.Value.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                )
        );
        return new JobSchema(field =>
            comments[$"P:{field.ContainingType.ClrType.FullName}.{field.PropertyName}"]
                .Concat(OfType(field))
                .FirstOrDefault()
        ).Write();

        IEnumerable<string> OfType(FieldDescriptor field) =>
            field.FieldType == FieldType.Message
                ? comments[$"T:{field.MessageType.ClrType?.FullName}"]
                : [];
    }
}
