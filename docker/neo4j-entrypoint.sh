#!/bin/sh
# Prepares the token and the password, and then runs the official image's entry point.
set -eu
official=/startup/docker-entrypoint.sh

# The token comes as a variable, not as a Compose secret: Compose re-creates a container when a variable changes
# and not when a secret does, and before 2.20 it writes a secret that only root can read.
if [ -n "${TRUSSWORK_TOKEN:-}" ]; then
  export NEO4J_dbms_trusswork_token__file=/tmp/trusswork.token
  rm -f "$NEO4J_dbms_trusswork_token__file"
  printf '%s\n' "$TRUSSWORK_TOKEN" >"$NEO4J_dbms_trusswork_token__file"
  chmod 444 "$NEO4J_dbms_trusswork_token__file"
  unset TRUSSWORK_TOKEN
fi

# The official entry point hands the password to neo4j-admin with no "--" before it.
case "${1:-} ${NEO4J_AUTH:-}" in
"neo4j neo4j/-"*)
  "$official" neo4j-admin dbms set-initial-password -- "${NEO4J_AUTH#neo4j/}"
  unset NEO4J_AUTH
  ;;
esac

exec "$official" "$@"
