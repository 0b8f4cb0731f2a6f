#!/usr/bin/env bash
# Follows "Adding a gate" of docs/architecture.md in a copy of the sources. With only its row, a new
# gate stops both evaluators from compiling. With one case in each, they compile again.
set -euo pipefail
cd "$(dirname "$0")/../.."
compiler=${1:-c++}
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp -r contract ir runtime "$copy"
cd "$copy"

compiles() {
  "$compiler" -std=c++20 -fsyntax-only -Werror=switch -I. -Iruntime/include "$1" 2>errors
}
fail() {
  cat errors >&2
  echo "error: $1" >&2
  exit 1
}

table=contract/circuit/gates.def
number=$(grep -c '^GATE(' $table)
echo "GATE(planted, $number, 1, nothing, widest, by_entry, local, free, all_in_clear)" >>$table
for evaluator in ir/circuit/evaluate.cpp runtime/evaluator/local_gates.cpp; do
  if compiles $evaluator; then fail "$evaluator compiles without the new gate"; fi
  grep -q planted errors || fail "the error in $evaluator does not name the new gate"
  sed -i 's/case Op::inverse:/case Op::planted: &/' $evaluator
  compiles $evaluator || fail "$evaluator does not compile with the new gate"
done

# Applying a map that is not linear to shares would give nonsense, so the table refuses such a row.
sed -i '$s/all_in_clear/plain/' $table
if compiles contract/circuit/gates.cpp; then fail "a local gate that is not linear may read secrets"; fi
grep -q 'columns fit each other' errors || fail "the row is refused for another reason"
