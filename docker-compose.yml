# `make compose` writes fresh secrets to .env, and starts this.
name: arcload

x-environment: &environment
  ARCLOAD_REDIS_URL: redis://default:${ARCLOAD_REDIS_PASSWORD:?run make .env}@redis:6379
  ARCLOAD_HOST: 0.0.0.0
  ARCLOAD_PORT: "8000"
  ARCLOAD_EFFORT: "${ARCLOAD_EFFORT:-10}"
  ARCLOAD_TIME_LIMIT: "${ARCLOAD_TIME_LIMIT:-}"

x-service: &service
  build:
    context: .
    dockerfile: deploy/Dockerfile
  environment: *environment
  depends_on:
    redis:
      condition: service_healthy
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  healthcheck:
    test:
      - CMD
      - python
      - -c
      - import os, urllib.request as web; web.urlopen(f"http://127.0.0.1:{os.environ['ARCLOAD_PORT']}/readyz")
    interval: 10s
    timeout: 5s
    start_period: 10m  # The first start compiles the search.

services:
  redis:
    image: redis:7.4-alpine
    entrypoint: [sh, /redis.sh]
    command:
      - redis-server
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${ARCLOAD_REDIS_PASSWORD:?run make .env}
    environment:
      REDISCLI_AUTH: ${ARCLOAD_REDIS_PASSWORD:?run make .env}
      ARCLOAD_SERVER_MEMORY: ${ARCLOAD_SERVER_MEMORY:-2GiB}
    volumes: [data:/data, ./deploy/redis.sh:/redis.sh:ro]
    restart: unless-stopped
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      start_period: 1m

  plant:
    <<: *service
    command: [arcload, serve, plant]

  capacity:
    <<: *service
    command: [arcload, serve, capacity]

  scheduling:
    <<: *service
    command: [arcload, serve, scheduling]
    volumes: [kernels:/home/arcload/.cache]

  labor:
    <<: *service
    command: [arcload, serve, labor]

  economics:
    <<: *service
    command: [arcload, serve, economics]

  negotiation:
    <<: *service
    command: [arcload, serve, negotiation]

  gateway:
    <<: *service
    command: [arcload, serve, gateway]
    environment:
      <<: *environment
      ARCLOAD_READ_TOKEN: ${ARCLOAD_READ_TOKEN:?run make .env}
      ARCLOAD_WRITE_TOKEN: ${ARCLOAD_WRITE_TOKEN:?run make .env}
      ARCLOAD_ALLOWED_HOSTS: gateway,${ARCLOAD_ALLOWED_HOSTS:-}
    env_file:
      - {path: gateway.env, required: false}  # For the ARCLOAD_OIDC_* variables.
    ports: ["127.0.0.1:8000:8000"]

  prometheus:
    image: prom/prometheus:v3.5.0
    profiles: [monitoring]
    volumes: [./deploy/prometheus:/etc/prometheus:ro, metrics:/prometheus]
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    profiles: [monitoring]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run make .env}
    volumes:
      - ./deploy/grafana/datasources.yml:/etc/grafana/provisioning/datasources/arcload.yml:ro
      - ./deploy/grafana/dashboards.yml:/etc/grafana/provisioning/dashboards/arcload.yml:ro
      - ./deploy/grafana/arcload.json:/etc/arcload/dashboards/arcload.json:ro
    ports: ["127.0.0.1:3000:3000"]
    depends_on: [prometheus]
    restart: unless-stopped

volumes:
  data:
  metrics:
  kernels:
