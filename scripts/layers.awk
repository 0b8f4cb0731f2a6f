# The first file is docs/architecture.md, and the others are sources. This reports each include that
# the table of folders does not allow, and prints the include graph as pairs for tsort.

function fail(message) {
  print "error: " message > "/dev/stderr"
  failed = 1
}

# With its final slash. The installed headers are frozen, so they count as one folder.
function folder_of(path) {
  if (index(path, installed) == 1) return installed
  sub(/[^\/]*$/, "", path)
  return path
}

function top_of(path) { return substr(path, 1, index(path, "/")) }

# Whether the last column of the folder's row, or of a row of a folder around it, names this.
function may_use(folder, name) {
  for (; folder != ""; sub(/[^\/]*\/$/, "", folder)) {
    if (index(uses[folder], ", " name ",")) return 1
  }
  return 0
}

function library_of(header) {
  if (header ~ /^llvm\/(ADT|Support)\//) return "LLVM's support library"
  if (header ~ /^llvm/) return "LLVM"
  if (header ~ /^(antlr4|Med(Lexer|Parser))/) return "ANTLR"
  if (header ~ /^asio/) return "Asio"
  if (header ~ /^openssl\//) return "OpenSSL"
  if (header == "sodium.h") return "libsodium"
  if (header == "sqlite3.h") return "SQLite"
  if (header == "microhttpd.h") return "libmicrohttpd"
  if (header ~ /^curl\//) return "libcurl"
  if (header ~ /^(flint\/|gmp)/) return "FLINT"
  if (header ~ /^fmt\//) return "fmt"
  if (header ~ /^nlohmann\//) return "nlohmann's JSON"
  if (header ~ /^toml/) return "toml++"
  if (header ~ /^CLI\//) return "CLI11"
  return ""
}

# Besides the two files, it joins the two parts of their nearest common folder that hold them.
function print_edges(from, to,    a, b, depth_a, depth_b, common, i) {
  print from, to
  depth_a = split(folder_of(from) "*", a, "/")
  depth_b = split(folder_of(to) "*", b, "/")
  for (i = 1; i < depth_a && i < depth_b && a[i] == b[i]; ++i) common = common a[i] "/"
  print common a[i], common b[i]
}

BEGIN {
  installed = "runtime/include/"
  for (i = 2; i < ARGC; ++i) {
    is_source[ARGV[i]] = 1
    for (folder = folder_of(ARGV[i]); folder != ""; sub(/[^\/]*\/$/, "", folder)) exists[folder] = 1
  }
}

FILENAME == ARGV[1] {
  if (/^## /) in_table = $0 == "## Folders"
  if (!in_table || !/^\| `[^`]*\/` \|/) next
  gsub(/`/, "")
  split($0, cells, / *\| */)
  row[cells[2]] = FNR
  uses[cells[2]] = ", " cells[4] ","
  has_rows[top_of(cells[2])] = 1
  if (!(cells[2] in exists)) fail(FILENAME ":" FNR ": there is no source in " cells[2])
  next
}

FNR == 1 {
  here = folder_of(FILENAME)
  # Tests, benchmarks and examples may include anything, so long as it forms no cycle.
  is_product = top_of(here) !~ /^(tests|bench|examples)\/$/
  if (is_product && !(here in row) && !missing[here]++) fail(here " has no row in " ARGV[1])
}

/^[ \t]*#[ \t]*include[ \t]*["<]/ {
  split($0, parts, /["<>]/)
  header = parts[2]
  place = FILENAME ":" FNR ": "
  if (header ~ /(^|\/)\.\.?\//) fail(place "name " header " from the project's root")

  beside = FILENAME
  sub(/[^\/]*$/, header, beside)
  target = ""
  if (header in is_source) target = header
  else if ((installed header) in is_source) target = installed header
  else if (beside in is_source && beside != FILENAME) target = beside

  if (target == "") {
    library = library_of(header)
    if (!is_product || library == "") next
    # What the rest of the runtime may use must not reach applications.
    if (here == installed || !may_use(here, library)) fail(place here " may not use " library)
    next
  }
  print_edges(FILENAME, target)
  there = folder_of(target)
  if (!is_product || there == here) next
  if (top_of(there) != top_of(here)) allowed = here != installed && may_use(here, top_of(there))
  else allowed = there in row && here in row && row[there] < row[here]
  if (!allowed) fail(place here " may not include " target)
}

END { exit failed }
