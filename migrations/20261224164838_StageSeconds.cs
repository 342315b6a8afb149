using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Weighvane.Migrations
{
    /// <inheritdoc />
    public partial class StageSeconds : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<double[]>(
                name: "stage_seconds",
                table: "jobs",
                type: "double precision[]",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "stage_seconds",
                table: "jobs");
        }
    }
}
