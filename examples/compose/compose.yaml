# docker compose up --build
# Then open http://localhost:3000/books, and http://localhost:7654/?token=example to see what that cost,
# and which line of the app is the cause.

services:
  app:
    build: app
    init: true
    environment:
      # The app's image is unchanged. It connects to pgsleuth's host and port, and loads the hook from the volume.
      DATABASE_URL: postgres://postgres:example@pgsleuth:6543/postgres
      NODE_OPTIONS: --require=/pgsleuth/node/hook.cjs
      # For other runtimes:
      # JAVA_TOOL_OPTIONS: -javaagent:/pgsleuth/jvm/pgsleuth-hook.jar
      # PYTHONPATH: /pgsleuth/python
      # RUBYOPT: -r/pgsleuth/ruby/pgsleuth_hook.rb
      # PHP_INI_SCAN_DIR: ":/pgsleuth/php-ini"
    volumes:
      - hooks:/pgsleuth:ro
    ports:
      - "127.0.0.1:3000:3000"
    depends_on:
      hooks:
        condition: service_completed_successfully
      pgsleuth:
        condition: service_healthy

  # Fills the volume, and exits. The app must mount it at the same path, because PHP's hook is loaded by its full path.
  # A new volume takes its owner from the image, where /pgsleuth belongs to pgsleuth's user.
  hooks:
    build: ../..
    command: ["hooks", "/pgsleuth"]
    volumes:
      - hooks:/pgsleuth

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

volumes:
  hooks:
