# From the project's root, with your settings in .env: docker compose -f deploy/compose.yaml up -d --build
name: gatehouse
services:
  gatehouse:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    env_file: ../.env
    # These win over .env, as the port and the volume below depend on them.
    environment:
      DATA_DIR: /data
      HTTP_HOST: 0.0.0.0
      HTTP_PORT: "3080"
    ports:
      - "3080:3080"
    volumes:
      - data:/data
    init: true
    restart: unless-stopped
    stop_grace_period: 30s
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    logging:
      driver: local
volumes:
  data:
