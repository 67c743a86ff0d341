using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace ShockPlatform.Ledger.Sqlite.Migrations
{
    /// <inheritdoc />
    internal partial class ResultMethods : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "Method",
                table: "Outcomes",
                type: "TEXT",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "Method",
                table: "Outcomes");
        }
    }
}
