using System;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace Weighvane.Migrations
{
    /// <inheritdoc />
    public partial class RecordsChainsAndWebhooks : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<long>(
                name: "last_time_block",
                table: "revisions",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "times_in_blocks",
                table: "revisions",
                type: "integer",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<int[]>(
                name: "undone",
                table: "revisions",
                type: "integer[]",
                nullable: false,
                defaultValue: new int[0]);

            migrationBuilder.AddColumn<bool>(
                name: "erases",
                table: "matrices",
                type: "boolean",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "publish",
                table: "jobs",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "tile_cells",
                table: "jobs",
                type: "integer",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "is_record",
                table: "datasets",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<DateTime>(
                name: "held_since",
                table: "configurations",
                type: "timestamp with time zone",
                nullable: true);

            migrationBuilder.AddColumn<string[]>(
                name: "late_models",
                table: "configurations",
                type: "text[]",
                nullable: false,
                defaultValue: new string[0]);

            migrationBuilder.AddColumn<string>(
                name: "publish",
                table: "configurations",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<string[]>(
                name: "source_configurations",
                table: "configurations",
                type: "text[]",
                nullable: false,
                defaultValue: new string[0]);

            migrationBuilder.AddColumn<TimeSpan>(
                name: "wait_for_models",
                table: "configurations",
                type: "interval",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "waited_for",
                table: "configurations",
                type: "text",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "profiles",
                columns: table => new
                {
                    dataset_id = table.Column<long>(type: "bigint", nullable: false),
                    revision = table.Column<int>(type: "integer", nullable: false),
                    values = table.Column<long>(type: "bigint", nullable: false),
                    has_outliers = table.Column<bool>(type: "boolean", nullable: false),
                    ranges = table.Column<byte[]>(type: "bytea", nullable: false),
                    usual_count = table.Column<long>(type: "bigint", nullable: false),
                    usual_mean = table.Column<double>(type: "double precision", nullable: false),
                    usual_squares = table.Column<double>(type: "double precision", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_profiles", x => x.dataset_id);
                    table.ForeignKey(
                        name: "fk_profiles_datasets_dataset_id",
                        column: x => x.dataset_id,
                        principalTable: "datasets",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "time_blocks",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    dataset_id = table.Column<long>(type: "bigint", nullable: false),
                    previous_id = table.Column<long>(type: "bigint", nullable: true),
                    json = table.Column<string>(type: "text", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_time_blocks", x => x.id);
                    table.ForeignKey(
                        name: "fk_time_blocks_datasets_dataset_id",
                        column: x => x.dataset_id,
                        principalTable: "datasets",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "webhooks",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    workspace = table.Column<string>(type: "text", nullable: false),
                    name = table.Column<string>(type: "text", nullable: false),
                    url = table.Column<string>(type: "text", nullable: false),
                    authority = table.Column<string>(type: "text", nullable: false),
                    events = table.Column<string[]>(type: "text[]", nullable: false),
                    configuration = table.Column<string>(type: "text", nullable: true),
                    secret = table.Column<byte[]>(type: "bytea", nullable: false),
                    disabled = table.Column<bool>(type: "boolean", nullable: false),
                    updated_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_webhooks", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "deliveries",
                columns: table => new
                {
                    id = table.Column<Guid>(type: "uuid", nullable: false),
                    webhook_id = table.Column<long>(type: "bigint", nullable: false),
                    type = table.Column<string>(type: "text", nullable: false),
                    payload = table.Column<string>(type: "text", nullable: false),
                    status = table.Column<string>(type: "text", nullable: false),
                    attempts = table.Column<int>(type: "integer", nullable: false),
                    created_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    last_attempt_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    next_attempt_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: true),
                    response_status = table.Column<int>(type: "integer", nullable: true),
                    error = table.Column<string>(type: "text", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_deliveries", x => x.id);
                    table.ForeignKey(
                        name: "fk_deliveries_webhooks_webhook_id",
                        column: x => x.webhook_id,
                        principalTable: "webhooks",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateIndex(
                name: "ix_deliveries_webhook_id_next_attempt_at",
                table: "deliveries",
                columns: new[] { "webhook_id", "next_attempt_at" });

            migrationBuilder.CreateIndex(
                name: "ix_time_blocks_dataset_id",
                table: "time_blocks",
                column: "dataset_id");

            migrationBuilder.CreateIndex(
                name: "ix_webhooks_workspace_name",
                table: "webhooks",
                columns: new[] { "workspace", "name" },
                unique: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "deliveries");

            migrationBuilder.DropTable(
                name: "profiles");

            migrationBuilder.DropTable(
                name: "time_blocks");

            migrationBuilder.DropTable(
                name: "webhooks");

            migrationBuilder.DropColumn(
                name: "last_time_block",
                table: "revisions");

            migrationBuilder.DropColumn(
                name: "times_in_blocks",
                table: "revisions");

            migrationBuilder.DropColumn(
                name: "undone",
                table: "revisions");

            migrationBuilder.DropColumn(
                name: "erases",
                table: "matrices");

            migrationBuilder.DropColumn(
                name: "publish",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "tile_cells",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "is_record",
                table: "datasets");

            migrationBuilder.DropColumn(
                name: "held_since",
                table: "configurations");

            migrationBuilder.DropColumn(
                name: "late_models",
                table: "configurations");

            migrationBuilder.DropColumn(
                name: "publish",
                table: "configurations");

            migrationBuilder.DropColumn(
                name: "source_configurations",
                table: "configurations");

            migrationBuilder.DropColumn(
                name: "wait_for_models",
                table: "configurations");

            migrationBuilder.DropColumn(
                name: "waited_for",
                table: "configurations");
        }
    }
}
