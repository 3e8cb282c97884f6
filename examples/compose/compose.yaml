# docker compose up --build
# Then open http://localhost:3000/books, and http://localhost:7654/?token=example to see what that cost.

services:
  app:
    build: app
    init: true
    environment:
      # The one change to the app: its host and port are pgsleuth's.
      DATABASE_URL: postgres://postgres:example@pgsleuth:6543/postgres
    ports:
      - "127.0.0.1:3000:3000"
    depends_on:
      pgsleuth:
        condition: service_healthy

  pgsleuth:
    build: ../..
    environment:
      PGSLEUTH_UPSTREAM: postgres://postgres:example@postgres:5432/postgres
      PGSLEUTH_TOKEN: ${PGSLEUTH_TOKEN:-example}
    ports:
      - "127.0.0.1:6543:6543"
      - "127.0.0.1:7654:7654"
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:18
    environment:
      POSTGRES_PASSWORD: example
    volumes:
      - ./schema.sql:/docker-entrypoint-initdb.d/schema.sql:ro
    healthcheck:
      # Over TCP, because the server that runs schema.sql listens only on its socket.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "postgres"]
      interval: 1s
      retries: 60
