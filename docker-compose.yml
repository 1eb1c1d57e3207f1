# Striation for a team: copy .env.example to .env, set the password, then `docker compose up`.
name: striation

x-app: &app
  build: .
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgres://striation@postgres:5432/striation
    # Kept out of the URL, where some characters would need escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
  volumes:
    - data:/data

x-background: &background
  <<: *app
  depends_on:
    web: { condition: service_healthy }
  stop_grace_period: 60s

x-check: &check
  interval: 60s
  timeout: 20s
  start_period: 60s

services:
  web:
    <<: *app
    command:
      - sh
      - -c
      - >-
        striation manage migrate --no-input &&
        striation manage setup_link &&
        exec striation web --bind 0.0.0.0:8000
    ports:
      - ${WEB_LISTEN:-127.0.0.1:8000}:8000
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      timeout: 5s
      start_period: 120s

  # Each queue has its own workers, so that no number of long imports can hold up a fit.
  analysis-worker:
    <<: *background
    command: striation worker --queues analysis
    healthcheck:
      <<: *check
      test: [CMD, striation, manage, check_ready, --duty, analysis]

  import-worker:
    <<: *background
    command: striation worker --queues import
    healthcheck:
      <<: *check
      test: [CMD, striation, manage, check_ready, --duty, import]

  sweep:
    <<: *background
    command: striation manage sweep_jobs
    healthcheck:
      <<: *check
      test: [CMD, striation, manage, check_ready, --duty, sweep]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: striation
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while it creates the database, the server answers on its socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, striation]
      interval: 5s
      timeout: 5s
      start_period: 60s

  redis:
    image: redis:7
    restart: unless-stopped
    # Nothing to keep: the jobs are rows in PostgreSQL, and the sweep sends lost messages again.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      timeout: 5s

volumes:
  data:
  postgres:
