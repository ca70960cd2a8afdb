# "docker compose up" builds Stowage and starts it on SQLite. Its log shows the link that creates the first admin.
# The values below can be set in a .env file beside this one. docs/settings.md lists the other settings.
services:
  stowage:
    build: .
    restart: unless-stopped
    # The service waits up to 60 seconds for the requests under way.
    stop_grace_period: 75s
    ports:
      # Only this machine can connect. To publish the service, put a proxy with TLS in front.
      - "127.0.0.1:${PORT:-3000}:${PORT:-3000}"
      # For the S3 API, uncomment this line and S3_API_PORT.
      # - "127.0.0.1:9000:9000"
    environment:
      PORT: ${PORT:-3000}
      # While this is empty, links lead to 127.0.0.1 and PORT.
      APP_URL: ${APP_URL:-}
      TRUST_PROXY: ${TRUST_PROXY:-}
      ALLOWED_ORIGINS: ${ALLOWED_ORIGINS:-}
      # S3_API_PORT: 9000
    volumes:
      - data:/data
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

volumes:
  # The database, the secret and the files. "docker compose down --volumes" deletes them.
  data:
