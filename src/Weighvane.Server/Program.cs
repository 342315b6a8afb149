using Weighvane.Server.Hosting;

return await CommandLine.RunAsync(args);
