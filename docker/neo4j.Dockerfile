# The official Neo4j Community image, with the bridge. The build context is the repository's root.
FROM maven:3.9-eclipse-temurin-17 AS bridge
COPY plugin/bridge /bridge
RUN mvn --batch-mode --quiet --file /bridge/pom.xml package

FROM neo4j:5.26-community
COPY --from=bridge --chown=neo4j:neo4j /bridge/target/trusswork-bridge.jar /var/lib/neo4j/plugins/
COPY docker/neo4j-entrypoint.sh /startup/trusswork-entrypoint.sh
ENTRYPOINT ["tini", "-g", "--", "sh", "/startup/trusswork-entrypoint.sh"]
CMD ["neo4j"]

# The official entry point turns each NEO4J_ variable into a setting: "_" stands for ".", and "__" for "_".
# The token is read from this secret unless TRUSSWORK_TOKEN is set.
ENV NEO4J_dbms_trusswork_token__file=/run/secrets/trusswork_token \
    NEO4J_dbms_usage__report_enabled=false \
    NEO4J_client_allow__telemetry=false

HEALTHCHECK --interval=5s --timeout=5s --start-period=5m \
    CMD ["wget", "--quiet", "--no-proxy", "--output-document=/dev/null", "http://127.0.0.1:7474/"]
