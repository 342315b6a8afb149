# See docs/deployment.md. The API will not listen beyond loopback until a key exists, so make one first:
#   docker compose run --rm api keys create --role admin
name: weighvane

x-weighvane: &weighvane
  build:
    context: ..
    dockerfile: docker/Dockerfile
  restart: unless-stopped
  depends_on:
    postgres:
      condition: service_healthy

x-database: &database
  ConnectionStrings__Weighvane: Host=postgres;Database=weighvane;Username=weighvane;Password=${POSTGRES_PASSWORD:?Put POSTGRES_PASSWORD in docker/.env}

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, -c, shared_buffers=512MB, -c, max_wal_size=4GB, -c, max_connections=300, -c, jit=off]
    shm_size: 256m
    environment:
      POSTGRES_USER: weighvane
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put POSTGRES_PASSWORD in docker/.env}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, weighvane]
      interval: 2s
      retries: 60

  api:
    <<: *weighvane
    environment:
      <<: *database
      Weighvane__Workers: 0
      Weighvane__WebhookHosts: ${WEIGHVANE_WEBHOOK_HOSTS:-}
    ports:
      - ${WEIGHVANE_LISTEN:-127.0.0.1:5080}:8080
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/health/ready"]
      interval: 10s

  worker:
    <<: *weighvane
    command: [worker]
    environment: *database

volumes:
  database:
