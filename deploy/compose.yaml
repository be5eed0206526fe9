# Otolith as a shared service. docs/how-to/service.md says how to make .env and dask.pem.
# Ports are published on 127.0.0.1 unless OTOLITH_BIND names another address of the host.
name: otolith

x-otolith: &otolith
  image: otolith
  pull_policy: never
  init: true
  restart: unless-stopped

x-dask-tls: &dask-tls
  DASK_DISTRIBUTED__COMM__REQUIRE_ENCRYPTION: "True"
  DASK_DISTRIBUTED__COMM__TLS__CA_FILE: /run/secrets/dask
  DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT: /run/secrets/dask
  DASK_DISTRIBUTED__COMM__TLS__SCHEDULER__CERT: /run/secrets/dask
  DASK_DISTRIBUTED__COMM__TLS__WORKER__CERT: /run/secrets/dask

services:
  serve:
    <<: *otolith
    build: {context: .., dockerfile: deploy/Dockerfile}
    environment:
      <<: *dask-tls
      OTOLITH_CRON: "${OTOLITH_CRON:-0 * * * *}"
      OTOLITH_LAKE: postgresql://otolith@postgres/otolith?files=s3://otolith/lake
      OTOLITH_SCHEDULER: tls://scheduler:8786
      OTOLITH_WORKER_WAIT_SECONDS: ${OTOLITH_WORKER_WAIT_SECONDS:-}
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
      AWS_ENDPOINT_URL: http://store:7070
      AWS_ACCESS_KEY_ID: otolith
      AWS_SECRET_ACCESS_KEY: ${STORE_SECRET:?Set it in .env}
      PREFECT_API_URL: http://prefect:4200/api
      PREFECT_API_AUTH_STRING: otolith:${PREFECT_PASSWORD:?Set it in .env}
    secrets: [dask]
    volumes:
      - ${OTOLITH_CENTRE:?Set it in .env}:/centre
      - compiled:/home/otolith/.cache
    depends_on:
      postgres: {condition: service_healthy}
      prefect: {condition: service_healthy}
      store: {condition: service_started}
      worker: {condition: service_started}

  prefect:
    <<: *otolith
    command: prefect server start --host 0.0.0.0
    environment:
      PREFECT_SERVER_API_AUTH_STRING: otolith:${PREFECT_PASSWORD:?Set it in .env}
      PREFECT_SERVER_UI_API_URL: /api
      PREFECT_SERVER_UI_STATIC_DIRECTORY: /home/otolith/.prefect/page
    ports: ["${OTOLITH_BIND:-127.0.0.1}:4200:4200"]
    volumes: ["prefect:/home/otolith/.prefect"]
    healthcheck:
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:4200/api/health').raise_for_status()"]
      interval: 10s
      start_period: 2m

  scheduler:
    <<: *otolith
    command: dask scheduler --protocol tls --no-dashboard --dashboard-address 127.0.0.1:8787
    environment: *dask-tls
    secrets: [dask]
    ports: ["${OTOLITH_BIND:-127.0.0.1}:8786:8786"]

  # Workers get neither the data's folder nor the lake's keys.
  worker:
    <<: *otolith
    command: dask worker tls://scheduler:8786 --nthreads 1 --no-dashboard --dashboard-address 127.0.0.1:0
    environment: *dask-tls
    secrets: [dask]
    volumes: ["compiled:/home/otolith/.cache"]
    deploy:
      replicas: ${OTOLITH_WORKERS:-4}
    depends_on: [scheduler]

  postgres:
    image: postgres:15.19-trixie
    restart: unless-stopped
    environment:
      POSTGRES_USER: otolith
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    ports: ["${OTOLITH_BIND:-127.0.0.1}:5432:5432"]
    volumes: ["catalog:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, otolith]
      interval: 5s

  # It serves each folder under /buckets as a bucket.
  store:
    image: versity/versitygw:v1.7.0
    restart: unless-stopped
    command: --port :7070 posix /buckets
    environment:
      ROOT_ACCESS_KEY: otolith
      ROOT_SECRET_KEY: ${STORE_SECRET:?Set it in .env}
    ports: ["${OTOLITH_BIND:-127.0.0.1}:7070:7070"]
    volumes: ["parquet:/buckets/otolith"]

secrets:
  dask: {file: dask.pem}

volumes:
  catalog:
  compiled:
  parquet:
  prefect:
