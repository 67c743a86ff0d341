using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>Workspaces, keys and roles as tables for a terminal.</summary>
internal static class AccessPages
{
    public static void Write(CallerAccess caller, Page page)
    {
        string until = caller.ExpireTime is { } end
            ? $" Your token expires at {Display.Time(end)} UTC."
            : "";
        page.Paragraph($"You are {caller.Name}, in the workspace {caller.Workspace}.{until}");
        page.List(
            "You have no role in any workspace.",
            ["Workspace", "Roles"],
            caller.Workspaces.Select(one =>
                (string[])[one.Workspace, string.Join(", ", one.Roles.Select(Display.Name))]
            )
        );
    }

    public static void Write(ListWorkspacesResponse list, Page page) =>
        page.List(
            "You have no role in any workspace.",
            ["Workspace", "Made (UTC)", "By", "Description"],
            list.Workspaces.Select(one =>
                (string[])[one.Name, Display.Time(one.CreateTime), one.CreatedBy, one.Description]
            )
        );

    public static void Write(ListKeysResponse list, Page page) =>
        page.List(
            "There are no keys.",
            ["Key", "Holder", "Roles", "Made (UTC)", "By", "State"],
            list.Keys.Select(key =>
                (string[])
                    [
                        key.Id,
                        key.Holder,
                        string.Join(", ", key.Workspaces.SelectMany(Roles)),
                        Display.Time(key.CreateTime),
                        key.CreatedBy,
                        State(key),
                    ]
            )
        );

    private static IEnumerable<string> Roles(WorkspaceRoles given) =>
        given
            .Roles.Select(Display.Name)
            .Select(role => given.Workspace == "default" ? role : $"{given.Workspace}:{role}");

    private static string State(ApiKey key) =>
        key switch
        {
            { Revoked: true } => "revoked",
            { Expired: true } => "expired",
            { ExpireTime: { } end } => $"valid until {Display.Time(end)}",
            _ => "valid",
        };
}
