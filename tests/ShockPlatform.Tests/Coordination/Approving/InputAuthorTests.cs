using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Support.GovernanceCalls;

namespace ShockPlatform.Tests.Coordination.Approving;

public sealed class InputAuthorTests : IDisposable
{
    private readonly Rig rig = new();

    public void Dispose() => rig.Dispose();

    [Fact]
    public async Task A_fitted_model_keeps_whoever_fitted_it_as_an_author_when_it_is_edited()
    {
        Session fitter = rig.As("fitter", Roles.People);
        string fit = fitter
            .Submit(
                File.ReadAllText(
                    Path.Combine(Sandbox.Repository, "cli", "Starters", "calibration.yaml")
                )
            )
            .Id;
        await rig.Drain();
        ArtifactReference file = fitter
            .Lineage(fit)
            .Outputs.Single(output => output.Name == "model.yaml");
        string model = System.Text.Encoding.UTF8.GetString(
            fitter.Contents(fit).Fetch(file).Bytes.Span
        );

        Assert.Equal(["first", "fitter"], AuthorsOf(rig.Api.Submit($"{model}\n# edited")));
    }

    [Fact]
    public async Task A_true_walk_has_the_authors_of_both_its_ends_and_sending_bytes_again_makes_no_author()
    {
        string[] ends = [RunOf("june", "0.1"), RunOf("september", "0.2")];
        rig.As("checker", Roles.People)
            .Stream(
                (to, options) =>
                    ShockPlatform.Hosting.Chunks.Upload(
                        new RunService.RunServiceClient(to).UploadTable(options),
                        Book("0.2").Bytes,
                        data => new UploadTableRequest { Data = data }
                    )
            );
        await rig.Drain();

        Run walk = rig.Api.Audit(
            (api, options) => api.WalkRunsAsync(new() { Id = ends[0], OtherId = ends[1] }, options)
        );

        Assert.Equal(["first", "june", "september"], AuthorsOf(walk));

        // A job may take the walk's name, but not its label.
        var imitation = new JobInput
        {
            Text = Calls.SmallJob.Replace("name: small", $"name: {walk.Name}"),
        };
        Assert.Equal(["first"], AuthorsOf(rig.Api.Start(imitation)));
        Assert.Equal(
            walk.Id,
            Assert
                .Single(
                    rig.Api.Find(
                        new ListRunsRequest { Name = walk.Name, Labels = { "shock:walk" } }
                    )
                )
                .Id
        );
        imitation.Labels.Add(walk.Labels);
        Assert.Throws<BadInputException>(() => rig.Api.Start(imitation));

        string RunOf(string name, string pd)
        {
            Session author = rig.As(name, Roles.People);
            author.SaveBook(Book(pd));
            return author.Submit(BookJob).Id;
        }
    }

    private IEnumerable<string> AuthorsOf(Run run) =>
        rig.Api.Lineage(run.Id).Authors.Select(author => author.Name).Distinct().Order();
}
