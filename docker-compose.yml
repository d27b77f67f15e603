# Set POSTGRES_PASSWORD and TAKTLINE_ADMIN_KEY, here in a .env file, then: docker compose up --detach --scale worker=2
name: taktline

x-settings: &settings
  TAKTLINE_DATABASE_URL: postgresql://taktline@database:5432/taktline
  # Apart from the URL, so that no character of it needs escaping.
  PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
  TAKTLINE_QUEUE_LIMIT: ${TAKTLINE_QUEUE_LIMIT:-}
  TAKTLINE_ROOT_PATH: ${TAKTLINE_ROOT_PATH:-}
  TAKTLINE_WEBHOOK_TARGETS: ${TAKTLINE_WEBHOOK_TARGETS:-}

x-taktline: &taktline
  build: .
  environment: *settings
  volumes:
    - data:/data
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    migrate:
      condition: service_completed_successfully

services:
  database:
    image: postgres:17
    environment:
      POSTGRES_USER: taktline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    restart: unless-stopped
    healthcheck:
      # Over TCP, which the image opens only when its first set-up is over.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, taktline]
      interval: 3s
      retries: 20

  migrate:
    <<: *taktline
    command: [db, upgrade]
    environment:
      <<: *settings
      TAKTLINE_ADMIN_KEY: ${TAKTLINE_ADMIN_KEY:?set TAKTLINE_ADMIN_KEY to at least 24 random characters}
    restart: "no"
    healthcheck:
      disable: true
    depends_on:
      database:
        condition: service_healthy

  api:
    <<: *taktline
    command: [serve, --no-worker]
    ports:
      - ${TAKTLINE_PUBLISH:-8000}:8000

  worker:
    <<: *taktline
    command: [worker]
    healthcheck:
      test: [CMD, taktline, worker, --check]
      interval: 30s
      timeout: 20s
      start_period: 60s

volumes:
  database:
  data:
