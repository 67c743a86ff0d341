using System.Diagnostics.CodeAnalysis;
using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Runs;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Auditing;
using ShockPlatform.Pipeline.Artifacts;

namespace ShockPlatform.Coordination.Catalog;

internal sealed class CatalogApi(LedgerDatabase database, Submitter submitter)
    : CatalogService.CatalogServiceBase
{
    /// <summary>Names go into routes, labels and file names, so they are kept plain.</summary>
    public static string CheckedName(string name, string field) =>
        name.Length is > 0 and <= 100
        && char.IsAsciiLetterOrDigit(name[0])
        && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or '_')
            ? name
            : throw Errors.Invalid(
                field,
                "should be up to 100 letters, digits, dots, dashes and "
                    + "underscores, starting with a letter or a digit."
            );

    [Allow(Roles.Analyst)]
    public override Task<CatalogEntry> SaveDataSet(
        SaveDataSetRequest request,
        ServerCallContext context
    )
    {
        long size = database.Read(ledger => ledger.HeldSize(request.Digest))
            ?? throw Errors.Invalid(
                "digest",
                "is not that of an uploaded table. Upload the table first."
            );
        CatalogRow draft = Draft(
            EntryKind.DataSet,
            request.Name,
            request.Digest,
            size,
            context
        ) with
        {
            AsOf = Submitter.CheckedAsOf(request.AsOf),
        };
        CatalogRow? latest = database.Read(ledger => ledger.FindEntry(draft.Kind, draft.Name));
        List<string> warnings = Repeats(draft, latest)
            ? []
            : new DataSetCheck(database, submitter, context.CancellationToken).Check(
                Next(draft, latest),
                request.Force
            );
        CatalogEntry saved = database.Write(ledger => Save(ledger, draft));
        saved.Warnings.AddRange(warnings);
        return Task.FromResult(saved);
    }

    [Allow(Roles.Analyst)]
    public override Task<CatalogEntry> SaveJob(SaveJobRequest request, ServerCallContext context)
    {
        string name = CheckedName(request.Name, "name");
        JobInput input = new StoredInputs(database.Open).Expand(
            request.Input ?? new JobInput(),
            out string copiedFrom
        );
        submitter.Check(input, context.CancellationToken);
        var saved = Artifact.Of(ArtifactRole.Unspecified, input);
        CatalogRow draft = Draft(EntryKind.Job, name, saved.Digest, saved.Bytes.Length, context);
        return Task.FromResult(
            database.Write(ledger =>
            {
                ledger.PutArtifact(saved.Digest, saved.Bytes);
                return Save(ledger, draft with { CopiedFrom = copiedFrom });
            })
        );
    }

    [Allow(Roles.People)]
    public override Task<ListEntriesResponse> ListEntries(
        ListEntriesRequest request,
        ServerCallContext context
    ) =>
        Task.FromResult(
            database.Read(ledger =>
            {
                var paging = new Paging(
                    request.PageSize,
                    request.PageToken,
                    new ListEntriesRequest { Kind = request.Kind, Name = request.Name }
                );
                IQueryable<CatalogRow> rest = ledger
                    .Catalog.Where(entry =>
                        (request.Kind == EntryKind.Unspecified || entry.Kind == request.Kind)
                        && (request.Name == "" || entry.Name == request.Name)
                    )
                    .OrderBy(entry => entry.SaveTime)
                    .ThenBy(entry => entry.Name)
                    .ThenBy(entry => entry.Version)
                    .ThenBy(entry => entry.Kind)
                    .Skip((int)paging.AfterCount);
                var page = new ListEntriesResponse();
                page.NextPageToken = paging.Fill(rest, page.Entries, Message, _ =>
                    $"{paging.AfterCount + paging.Size}"
                );
                return page;
            })
        );

    [Allow(Roles.People)]
    public override Task DownloadEntry(
        DownloadEntryRequest request,
        IServerStreamWriter<Chunk> responseStream,
        ServerCallContext context
    ) => Chunks.Write(responseStream, Read(request.Kind, request.Name, Caller.Of(context)));

    [Allow(Roles.People)]
    public override Task<JobInput> GetSavedJob(
        GetSavedJobRequest request,
        ServerCallContext context
    ) =>
        Task.FromResult(
            JobInput.Parser.ParseFrom(Read(EntryKind.Job, request.Name, Caller.Of(context)))
        );

    private Stream Read(EntryKind kind, string label, Caller reader)
    {
        CatalogRow entry = database.Read(ledger => StoredInputs.Entry(ledger, kind, label));
        Stream bytes = database.OpenArtifact(entry.Digest);
        database.Write(ledger => ledger.Audit(reader.Name, "read", entry.Sealed().Subject));
        return bytes;
    }

    private CatalogRow Draft(
        EntryKind kind,
        string name,
        string digest,
        long size,
        ServerCallContext context
    ) =>
        new()
        {
            Workspace = database.Workspace,
            Kind = kind,
            Name = CheckedName(name, "name"),
            Version = 0,
            Digest = digest,
            Size = size,
            SavedBy = Caller.Of(context).Name,
            SaveTime = default,
        };

    private CatalogRow Next(CatalogRow draft, CatalogRow? latest) =>
        draft with
        {
            Version = (latest?.Version ?? 0) + 1,
            SaveTime = database.Now,
        };

    private static bool Repeats(CatalogRow draft, [NotNullWhen(true)] CatalogRow? latest) =>
        latest?.Digest == draft.Digest && (draft.AsOf.Length == 0 || draft.AsOf == latest.AsOf);

    // Two saves that race for one version meet in the key, and the loser is told to try again.
    private CatalogEntry Save(LedgerContext ledger, CatalogRow draft)
    {
        CatalogRow? latest = ledger.FindEntry(draft.Kind, draft.Name);
        if (Repeats(draft, latest))
        {
            return Message(latest);
        }

        CatalogRow row = Next(draft, latest);
        ledger.Add(row);
        ledger.Audit(row.SavedBy, "saved", row.Sealed(), row.Digest);
        return Message(row);
    }

    private static CatalogEntry Message(CatalogRow row) =>
        new()
        {
            Kind = row.Kind,
            Name = row.Name,
            Version = row.Version,
            Digest = row.Digest,
            Size = row.Size,
            SavedBy = row.SavedBy,
            SaveTime = RunRows.Time(row.SaveTime),
            AsOf = row.AsOf,
        };
}
