# Build from the repository's root: docker build -f docker/Dockerfile -t weighvane .
FROM ubuntu:24.04 AS build
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates dotnet-sdk-10.0
WORKDIR /source
COPY . .
RUN dotnet publish src/Weighvane.Server -c Release -o /app -p:RestoreLockedMode=true -p:UseAppHost=false

FROM ubuntu:24.04
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends aspnetcore-runtime-10.0 ca-certificates curl libeccodes0 tzdata \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 10001 --no-create-home weighvane
COPY --from=build /app /app
USER 10001
ENV ASPNETCORE_URLS=http://0.0.0.0:8080 \
    Logging__Console__FormatterName=json \
    Logging__LogLevel__Weighvane=Information
EXPOSE 8080
ENTRYPOINT ["dotnet", "/app/Weighvane.Server.dll"]
