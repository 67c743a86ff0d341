using System.Security.Cryptography;
using Grpc.Core;
using Microsoft.IdentityModel.Tokens;
using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Services;

[Collection(nameof(Stack))]
public sealed class JwtTests(Stack stack)
{
    private Neighbours Issuer => stack.Neighbours;

    [Fact]
    public async Task A_JWT_counts_only_if_it_is_the_issuers_own_current_and_for_this_audience_and_the_log_says_why()
    {
        using Session valid = stack.Connect(
            Issuer.Token("subject-1", ["analyst", "reader", "service"])
        );
        Assert.Equal("subject-1", valid.Submit(Calls.SmallJob).RequestedBy);
        Assert.Equal([Role.Analyst], valid.WhoAmI().Roles);

        Dictionary<string, Action<SecurityTokenDescriptor>> flaws = new()
        {
            ["other-audience"] = token => token.Audience = "other-audience",
            ["other-issuer"] = token => token.Issuer = "other-issuer",
            ["The JWT expired at"] = token => token.Expires = DateTime.UtcNow.AddHours(-1),
            ["The JWT has no claim"] = token => token.Claims.Remove("sub"),
            ["signature is missing or wrong"] = token => token.SigningCredentials = null,
            ["missing or wrong"] = token =>
                token.SigningCredentials = Forged(token.SigningCredentials.Kid),
            ["a key that the issuer does not publish"] = token =>
                token.SigningCredentials = Forged("unknown"),
        };
        foreach ((string why, Action<SecurityTokenDescriptor> flaw) in flaws)
        {
            string token = Issuer.Token("subject-1", ["analyst"], flaw);
            Assert.Equal(
                StatusCode.Unauthenticated,
                Assert.Throws<RpcException>(() => WhoIs(token)).StatusCode
            );
            await Sandbox.Until(() => stack.Log("runs").Contains(why), why);
            Assert.DoesNotContain(token, stack.Log("runs"));
        }
    }

    [Fact]
    public void Entries_match_whole_and_groups_count_through_the_mapping()
    {
        using Session admin = stack.Connect();
        admin.CreateWorkspace("mapped");

        Assert.Empty(WhoIs(Issuer.Token("network", ["Network Admin", "unmade:admin"])).Workspaces);
        CallerAccess mapped = WhoIs(
            Issuer.Token("credit", [], token =>
                token.Claims["groups"] = (string[])["Credit Risk", "admin"]
            )
        );

        Assert.Equal(
            ["default Auditor", "mapped Analyst"],
            mapped.Workspaces.Select(one => $"{one.Workspace} {string.Join(' ', one.Roles)}")
        );
    }

    [Fact]
    public void The_first_token_after_a_key_rotation_is_taken_and_the_old_key_is_not()
    {
        string old = Issuer.Token("before", ["analyst"]);
        Assert.Equal("before", WhoIs(old).Name);

        Issuer.RotateKey();

        Assert.Equal("after", WhoIs(Issuer.Token("after", ["analyst"])).Name);
        Assert.Equal(
            StatusCode.Unauthenticated,
            Assert.Throws<RpcException>(() => WhoIs(old)).StatusCode
        );
    }

    [Fact]
    public async Task An_admin_disowns_the_schedules_of_a_subject_who_has_left()
    {
        using var team = new Team(stack);
        using Session leaver = stack.Connect(
            Issuer.Token("leaver", [$"{team.Name}:analyst"]),
            workspace: team.Name
        );
        leaver.SaveJobText(Calls.SmallJob);
        leaver.SaveMonthly("monthly", "job");
        ApiKey admin = team.Key("admin", Role.Admin);

        Assert.Contains(
            "Disowned: monthly.",
            (await team.Shock(admin, "schedules", "disown", "leaver")).Output
        );
        Assert.Contains(
            "monthly: It has no owner",
            (await team.Shock(admin, "schedules", "list")).Error
        );
    }

    private static SigningCredentials Forged(string keyId) =>
        new(new RsaSecurityKey(RSA.Create(2048)) { KeyId = keyId }, SecurityAlgorithms.RsaSha256);

    private CallerAccess WhoIs(string token)
    {
        using Session session = stack.Connect(token, stack.Address("runs", "grpc"));
        return session.WhoAmI();
    }
}
