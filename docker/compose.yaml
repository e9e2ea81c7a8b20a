# Neo4j with the bridge, and the worker. Each image has a health check. See docs/deployment.md.
name: trusswork

services:
  neo4j:
    build:
      context: ..
      dockerfile: docker/neo4j.Dockerfile
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?set it to 8 or more characters, with no slash}
      NEO4J_dbms_trusswork_worker__url: http://worker:8474
      NEO4J_server_bolt_advertised__address: 127.0.0.1:${TRUSSWORK_BOLT_PORT:-7687}
      TRUSSWORK_TOKEN: ${TRUSSWORK_TOKEN:?set it to 16 or more characters, with no space}
    ports:
      - 127.0.0.1:${TRUSSWORK_BOLT_PORT:-7687}:7687
      - 127.0.0.1:${TRUSSWORK_BROWSER_PORT:-7474}:7474
    volumes:
      - data:/data
    restart: unless-stopped
    stop_grace_period: 2m

  worker:
    build:
      context: ..
      dockerfile: docker/worker.Dockerfile
    command: [serve, --host, 0.0.0.0, --allow-host, worker]
    # Leases are held under the host's name, so a new container need not wait for its predecessor's to lapse.
    hostname: worker
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?set it to 8 or more characters, with no slash}
      TRUSSWORK_TOKEN: ${TRUSSWORK_TOKEN:?set it to 16 or more characters, with no space}
    ports:
      - 127.0.0.1:${TRUSSWORK_WORKER_PORT:-8474}:8474
    depends_on:
      neo4j:
        condition: service_healthy
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped
    stop_grace_period: 90s

volumes:
  data:
