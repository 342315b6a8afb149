#nullable enable
using Microsoft.EntityFrameworkCore.Design;
using Weighvane.Storage;

namespace Weighvane.Migrations;

/// <summary>Lets <c>dotnet ef migrations add</c> see the model. It connects to nothing.</summary>
internal sealed class DesignTimeFactory : IDesignTimeDbContextFactory<WeighvaneDb>
{
    public WeighvaneDb CreateDbContext(string[] args) => Database.Connect("Host=localhost").Open();
}
