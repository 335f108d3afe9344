# cp .env.example .env, fill it in, then: docker compose up --build --detach --wait
# See docs/deployment.md.
name: gaitweb

x-service: &service
  restart: unless-stopped
  logging:
    driver: local  # which rotates its files

x-gaitweb: &gaitweb
  <<: *service
  build: .
  init: true
  cap_drop: [ALL]
  security_opt: [no-new-privileges:true]
  stop_grace_period: 20s
  env_file: .env
  environment:
    DATABASE_URL: ${DATABASE_URL:-postgresql://gaitweb@postgres:5432/gaitweb}
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    REDIS_URL: ${REDIS_URL:-redis://redis:6379/0}
    GAITWEB_PRODUCTION: "true"
    GAITWEB_SECRET_KEY: ${GAITWEB_SECRET_KEY:?set it in .env}
    GAITWEB_URL: ${GAITWEB_URL:?set it in .env}
  volumes:
    - data:/data
    - ${GAITWEB_BACKUP_DIR:-backups}:/backups
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

x-check: &check
  interval: 30s
  timeout: 20s
  # On another kind of processor than the one that built the image, the analysis is compiled again first.
  start_period: 5m

services:
  proxy:
    <<: *service
    image: caddy:2.11
    command: caddy run --config /etc/caddy/Caddyfile
    environment:
      GAITWEB_URL: ${GAITWEB_URL:?set it in .env}
      GAITWEB_CERTIFICATE: ${GAITWEB_CERTIFICATE:-automatic}
      GAITWEB_HTTP_PORT: ${GAITWEB_HTTP_PORT:-80}
      GAITWEB_HTTPS_PORT: ${GAITWEB_HTTPS_PORT:-443}
    ports:
      - ${GAITWEB_HTTP_PORT:-80}:${GAITWEB_HTTP_PORT:-80}
      - ${GAITWEB_HTTPS_PORT:-443}:${GAITWEB_HTTPS_PORT:-443}
    volumes:
      - ./deploy:/etc/caddy:ro
      - certificates:/data
    depends_on:
      web:
        condition: service_healthy
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:2020/"]
      interval: 10s

  migrate:
    <<: *gaitweb
    command: gaitweb migrate --no-input
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *gaitweb
    command: gaitweb service web --bind 0.0.0.0:8000
    healthcheck:
      <<: *check
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]

  worker:
    <<: *gaitweb
    command: gaitweb service worker
    healthcheck:
      <<: *check
      test: [CMD, gaitweb, service, worker, --check]

  scheduler:
    <<: *gaitweb
    command: gaitweb service scheduler
    healthcheck:
      <<: *check
      test: [CMD, gaitweb, service, scheduler, --check]

  postgres:
    <<: *service
    image: postgres:18
    # Failed statements and their errors quote patient data, so they are kept out of the log.
    command: >-
      postgres -c log_min_messages=log -c log_min_error_statement=panic -c log_error_verbosity=terse
      -c max_connections=200 -c shared_buffers=${POSTGRES_SHARED_BUFFERS:-512MB}
    shm_size: 1gb
    stop_grace_period: 1m
    environment:
      POSTGRES_USER: gaitweb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, because the image's first start answers on the Unix socket before it is done.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, gaitweb]
      interval: 5s
      retries: 12

  redis:
    <<: *service
    image: redis:8
    command: redis-server --port 6379 --appendonly yes
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s

volumes:
  backups:
  certificates:
  data:
  postgres:
  redis:
