# The whole platform on one host. docs/operations.md has the steps. No secret has a default.
x-service: &service
  image: shockplatform:0.1.0
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]

x-settings: &settings
  SHOCK_SERVICE_TOKEN: ${SHOCK_SERVICE_TOKEN:?make one with openssl rand -hex 32}
  SHOCK_BROKER: amqp://shock:${RABBITMQ_PASSWORD:?make one with openssl rand -hex 32}@rabbitmq/
  SHOCK_RUNS_URL: http://runs:8081
  OTEL_EXPORTER_OTLP_ENDPOINT: ${OTEL_EXPORTER_OTLP_ENDPOINT:-}

x-worker: &worker
  <<: *service
  environment: *settings
  depends_on: [runs, rabbitmq]

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: shock
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?make one with openssl rand -hex 32}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --username, shock]
      interval: 5s

  rabbitmq:
    image: rabbitmq:3.13
    restart: unless-stopped
    hostname: rabbitmq
    environment:
      RABBITMQ_DEFAULT_USER: shock
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD:?make one with openssl rand -hex 32}
    volumes: ["rabbitmq:/var/lib/rabbitmq"]

  runs:
    <<: *service
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      args:
        COMMIT: ${COMMIT:-unknown}
    command: [runs]
    environment:
      <<: *settings
      SHOCK_DATABASE: Host=postgres;Database=shock;Username=shock;Password=${POSTGRES_PASSWORD:?make one with openssl rand -hex 32}
    ports: ["127.0.0.1:8080:8080", "127.0.0.1:8081:8081"]
    depends_on:
      postgres: {condition: service_healthy}

  calibration: {<<: *worker, command: [calibration]}
  analytics: {<<: *worker, command: [analytics]}
  simulation: {<<: *worker, command: [simulation]}
  allocation: {<<: *worker, command: [allocation]}

volumes:
  postgres:
  rabbitmq:
