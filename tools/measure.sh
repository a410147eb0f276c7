#!/usr/bin/env bash
# measure.sh COMMAND FOLDER FILE [NAME=VALUE...]: what ./dev run FILE does once it has built.
# Exits with 0 if the levels pass, 1 if they fail, and 2 if they could not be measured.
set -euo pipefail

command=$1 report=$2/levels.jsonl file=$3
mkdir -p "$2"
shift 3
status=0
"$command" check --signal levels --readings "$report" --force --set "label=$file" "${@/#/--set=}" \
  -- "$file" || status=$?
((status > 1)) || echo "Report: $report"
exit "$status"
