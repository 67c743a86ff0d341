#!/usr/bin/env bash
# Runs the example loan book over REST with curl, and prints the result.
#
#   SHOCK_REST=http://127.0.0.1:8080 SHOCK_TOKEN=... examples/clients/submit.sh
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

api() { curl --silent --show-error --fail-with-body --header "Authorization: Bearer $SHOCK_TOKEN" "$SHOCK_REST$1" "${@:2}"; }
field() { sed -n "s/.*\"$1\": *\"\([^\"]*\)\".*/\1/p"; }

table=$(api /v1/tables --data-binary @loan-book.csv | field digest)
run=$(api /v1/runs --header 'Content-Type: application/json' --data @- <<JSON | field id
{
  "requestId": "example-$(date +%s)-$$",
  "input": {"file": "$(base64 <loan-book.yaml | tr -d '\n')", "tables": {"loan-book.csv": "$table"}}
}
JSON
)

# This returns when the run has ended.
api "/v1/runs/$run/watch" >/dev/null
api "/v1/runs/$run/result"
