# The whole platform on one host. docs/operations.md has the steps. No secret has a default.
# A setting with no value is passed on from the shell or from .env, if it is set there.
# Each service waits for those that it needs, so they may start in any order.
x-service: &service
  image: shockplatform:0.1.0
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]

x-settings: &settings
  SHOCK_SERVICE_TOKEN: ${SHOCK_SERVICE_TOKEN:?make one with openssl rand -hex 32}
  SHOCK_BROKER: amqp://shock:${RABBITMQ_PASSWORD:?make one with openssl rand -hex 32}@rabbitmq/
  SHOCK_RUNS_URL: runs:8081
  SHOCK_TLS_CERTIFICATE:
  SHOCK_TLS_KEY:
  SHOCK_TLS_AUTHORITY:
  SHOCK_MAX_REQUESTS_PER_SECOND:
  SHOCK_MAX_DIRECT_DRAWS:
  SHOCK_MAX_DIRECT_SECONDS:
  SHOCK_MAX_JOB_MEMORY_BYTES:
  SHOCK_WORKER_SLOTS:
  OTEL_EXPORTER_OTLP_ENDPOINT:
  OTEL_EXPORTER_OTLP_PROTOCOL:
  OTEL_EXPORTER_OTLP_HEADERS:
  OTEL_RESOURCE_ATTRIBUTES:
  OTEL_TRACES_SAMPLER:
  OTEL_TRACES_SAMPLER_ARG:

# A folder has the same path in a container as on the host, so one setting names a file for both.
x-tls: &tls ${SHOCK_TLS_FOLDER:-./deploy/tls}:${SHOCK_TLS_FOLDER:-/run/tls}:ro
x-keys: &keys ${SHOCK_KEY_FOLDER:-./deploy/keys}:${SHOCK_KEY_FOLDER:-/run/keys}:ro

x-worker: &worker
  <<: *service
  environment: *settings
  volumes: [*tls]

services:
  postgres:
    # A volume opens only in the major version that made it. 15 is maintained until November 2027.
    image: postgres:${POSTGRES_VERSION:-15}
    restart: unless-stopped
    environment:
      POSTGRES_USER: shock
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?make one with openssl rand -hex 32}
      PGDATA: /var/lib/postgresql/data
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --username, shock]
      interval: 5s

  rabbitmq:
    image: rabbitmq:4
    restart: unless-stopped
    hostname: rabbitmq
    environment:
      RABBITMQ_DEFAULT_USER: shock
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD:?make one with openssl rand -hex 32}
    # Version 4 may refuse a volume of version 3. Runs sends its open steps again to a new one.
    volumes: ["rabbitmq-4:/var/lib/rabbitmq"]

  runs:
    <<: *service
    build:
      context: .
      dockerfile: deploy/Dockerfile
      args:
        COMMIT: ${COMMIT:-unknown}
    command: [runs]
    environment:
      <<: *settings
      SHOCK_DATABASE: Host=postgres;Database=shock;Max Auto Prepare=100;Username=shock;Password=${POSTGRES_PASSWORD:?make one with openssl rand -hex 32}
      SHOCK_OIDC_ISSUER:
      SHOCK_OIDC_AUDIENCE:
      SHOCK_OIDC_NAME_CLAIM:
      SHOCK_OIDC_ROLES_CLAIM:
      SHOCK_OIDC_GROUPS_CLAIM:
      SHOCK_OIDC_GROUP_ROLES:
      SHOCK_OIDC_CLIENT_ID:
      SHOCK_OIDC_SCOPE:
      SHOCK_CHECKPOINT_KEY:
      SHOCK_WEBHOOK_KEYS:
      SHOCK_MAX_UPLOAD_BYTES:
      SHOCK_MAX_DRAWS:
      SHOCK_MAX_JOB_SECONDS:
      SHOCK_MAX_JOB_STORED_BYTES:
      SHOCK_MAX_REQUEST_SECONDS:
      SHOCK_GIVE_WAY_SECONDS:
      SHOCK_LEASE_SECONDS:
      SHOCK_MAX_ATTEMPTS:
      SHOCK_STALL_MINUTES:
      SHOCK_MAX_RUN_HOURS:
    volumes: [*tls, *keys]
    ports: ["127.0.0.1:8080:8080", "127.0.0.1:8081:8081"]

  calibration: {<<: *worker, command: [calibration]}
  analytics: {<<: *worker, command: [analytics]}
  simulation: {<<: *worker, command: [simulation]}
  allocation: {<<: *worker, command: [allocation]}

volumes:
  postgres:
  rabbitmq-4:
