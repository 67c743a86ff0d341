using System.CommandLine;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports;

namespace ShockPlatform.Cli.Commands;

internal sealed class KeysCommand : Command
{
    public KeysCommand(Terminal terminal)
        : base("keys", "API keys.")
    {
        Add(
            Create(
                new StoreCommand(
                    "create",
                    "Makes a key and prints its token, which cannot be shown again.",
                    terminal
                )
            )
        );
        Add(
            new StoreCommand("list", "Lists the keys.", terminal).Answers(
                (session, _) => All(session),
                AdministrationPages.Write
            )
        );
        var revoke = new StoreCommand("revoke", "Ends a key at once.", terminal);
        Argument<string> id = revoke.Takes("KEY", "The key's id, as 'shock keys list' gives it.");
        Add(
            revoke.Answers(
                (session, parsed) =>
                    session.Keys(
                        (keys, options) =>
                            keys.RevokeKeyAsync(new() { Id = parsed.GetRequiredValue(id) }, options)
                    ),
                (key, page) => page.Line($"Revoked the key {key.Id} of {key.Holder}.")
            )
        );
    }

    private static ListKeysResponse All(Session session) =>
        new()
        {
            Keys =
            {
                Session.Pages<ApiKey>(token =>
                {
                    ListKeysResponse page = session.Keys(
                        (keys, options) => keys.ListKeysAsync(new() { PageToken = token }, options)
                    );
                    return new(page.Keys, page.NextPageToken);
                }),
            },
        };

    private static StoreCommand Create(StoreCommand verb)
    {
        Argument<string> holder = verb.Takes(
            "HOLDER",
            "The person or system that the key stands for."
        );
        var roles = new Argument<string[]>("ROLE")
        {
            Description = "One or more.",
            Arity = ArgumentArity.OneOrMore,
        };
        roles.AcceptOnlyFromAmong("analyst", "approver", "auditor", "admin");
        verb.Add(roles);
        return verb.Answers(
            (session, parsed) =>
            {
                var request = new CreateKeyRequest
                {
                    Holder = parsed.GetRequiredValue(holder),
                    Roles =
                    {
                        parsed
                            .GetRequiredValue(roles)
                            .Select(role => Enum.Parse<Role>(role, ignoreCase: true)),
                    },
                };
                return session.Keys((keys, options) => keys.CreateKeyAsync(request, options));
            },
            (key, page) => page.Line(key.Token),
            creates: true
        );
    }
}
