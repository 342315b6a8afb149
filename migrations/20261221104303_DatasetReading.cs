using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Weighvane.Migrations
{
    /// <inheritdoc />
    public partial class DatasetReading : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "reading",
                table: "datasets",
                type: "text",
                nullable: false,
                defaultValue: "First");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "reading",
                table: "datasets");
        }
    }
}
