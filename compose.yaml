# Untested: this file has never been run. docs/deploying.md says what has been tried.
#
#   KGSQL_TOKEN=… NEO4J_PASSWORD=… docker compose up
#
# NEO4J_PASSWORD must not hold a "/": Neo4j's image splits NEO4J_AUTH at that character, refuses to start, and writes
# the password to its log. `openssl rand -hex 24` makes a good one.
services:
  kgsql:
    build: .
    init: true
    restart: unless-stopped
    ports:
      - 127.0.0.1:4000:4000
    environment:
      KGSQL_TOKEN: ${KGSQL_TOKEN:?choose a token for clients}
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?choose a password of at least 8 characters, with no slash}
    # Longer than the timeout, so that requests in progress can finish.
    stop_grace_period: 35s
    depends_on:
      neo4j:
        condition: service_healthy

  neo4j:
    image: neo4j:5.26-community
    restart: unless-stopped
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
    volumes:
      - neo4j-data:/data
    healthcheck:
      test: ["CMD-SHELL", 'cypher-shell -u neo4j -p "$${NEO4J_AUTH#neo4j/}" "RETURN 1"']
      interval: 10s
      timeout: 20s
      start_period: 60s

volumes:
  neo4j-data:
