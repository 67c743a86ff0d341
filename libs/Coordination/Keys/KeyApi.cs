using System.Buffers.Text;
using System.Security.Cryptography;
using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Auditing;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Coordination.Keys;

[Allow(Roles.Admin)]
internal sealed class KeyApi(LedgerDatabase database) : KeyService.KeyServiceBase
{
    private const int LongestHolder = 200;
    private const int TokenBytes = 32;
    private const int IdDigits = 12;

    public static ApiKey Create(LedgerDatabase database, CreateKeyRequest request, string actor)
    {
        if (
            request.Holder.Trim() is not { Length: > 0 and <= LongestHolder } holder
            || holder.Any(char.IsControl)
        )
        {
            throw Errors.Invalid(
                "holder",
                "should name the person or system that the key stands for, in "
                    + $"up to {LongestHolder} characters."
            );
        }

        if (
            request.Roles.Count == 0
            || request.Roles.Any(role => role == Role.Unspecified || !Enum.IsDefined(role))
        )
        {
            throw Errors.Invalid(
                "roles",
                "should list some of analyst, approver, auditor and admin."
            );
        }

        string token =
            Identities.KeyPrefix
            + Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(TokenBytes));
        var row = new KeyRow
        {
            Id = RandomNumberGenerator.GetHexString(IdDigits, lowercase: true),
            TokenDigest = Identities.DigestOf(token),
            Holder = holder,
            Roles = string.Join(' ', request.Roles.Distinct().Order()),
            CreatedBy = actor,
            CreateTime = database.Now,
        };
        database.Write(context =>
        {
            context.Add(row);
            context.Audit(
                actor,
                "created",
                $"key {row.Id}",
                $"for {row.Holder}: {row.Roles.ToLowerInvariant()}"
            );
        });
        ApiKey key = Message(row);
        key.Token = token;
        return key;
    }

    public override Task<ApiKey> CreateKey(CreateKeyRequest request, ServerCallContext context) =>
        Task.FromResult(Create(database, request, Caller.Of(context).Name));

    public override Task<ListKeysResponse> ListKeys(
        ListKeysRequest request,
        ServerCallContext context
    ) =>
        Task.FromResult(
            database.Read(ledger =>
            {
                var paging = new Paging(request.PageSize, request.PageToken, new ListKeysRequest());
                var page = new ListKeysResponse();
                IQueryable<KeyRow> rest = ledger
                    .Keys.OrderBy(key => key.CreateTime)
                    .ThenBy(key => key.Id)
                    .Skip((int)paging.AfterCount);
                page.NextPageToken = paging.Fill(rest, page.Keys, Message, _ =>
                    $"{paging.AfterCount + paging.Size}"
                );
                return page;
            })
        );

    public override Task<ApiKey> RevokeKey(RevokeKeyRequest request, ServerCallContext context) =>
        Task.FromResult(
            database.Write(ledger =>
            {
                KeyRow key = ledger.Keys.Find(request.Id)
                    ?? throw Errors.NotFound($"There is no key {Fault.Quote(request.Id)}.");
                if (!key.Revoked)
                {
                    key.Revoked = true;
                    ledger.Audit(
                        Caller.Of(context).Name,
                        "revoked",
                        $"key {key.Id}",
                        $"of {key.Holder}"
                    );
                }

                return Message(key);
            })
        );

    private static ApiKey Message(KeyRow row) =>
        new()
        {
            Id = row.Id,
            Holder = row.Holder,
            Roles = { row.Roles.Split(' ').Select(Enum.Parse<Role>) },
            CreatedBy = row.CreatedBy,
            CreateTime = RunRows.Time(row.CreateTime),
            Revoked = row.Revoked,
        };
}
