using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Weighvane.Migrations
{
    /// <inheritdoc />
    public partial class NoticesStagesAndProvenance : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<byte[]>(
                name: "records",
                table: "steps",
                type: "bytea",
                nullable: true);

            migrationBuilder.AddColumn<string[]>(
                name: "warning_codes",
                table: "revisions",
                type: "text[]",
                nullable: false,
                defaultValue: new string[0]);

            migrationBuilder.AddColumn<int[]>(
                name: "stage_starts",
                table: "jobs",
                type: "integer[]",
                nullable: false,
                defaultValue: new int[0]);

            migrationBuilder.AddColumn<string[]>(
                name: "warning_codes",
                table: "jobs",
                type: "text[]",
                nullable: false,
                defaultValue: new string[0]);

            migrationBuilder.AddColumn<string>(
                name: "provenance",
                table: "job_frames",
                type: "text",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "records",
                table: "steps");

            migrationBuilder.DropColumn(
                name: "warning_codes",
                table: "revisions");

            migrationBuilder.DropColumn(
                name: "stage_starts",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "warning_codes",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "provenance",
                table: "job_frames");
        }
    }
}
