#include "tests/cli/user.hpp"

namespace medc::test {

TEST_CASE_FIXTURE(User, "no flag replaces a user's file, under any of its names") {
  does("medc keygen --local 5 -o keys && medc ir chicken.med > chicken.mir");
  does("echo '<!DOCTYPE html>' > mine.html && printf 'a.cpp: a.med\\n' > Makefile");
  does("ln -s vickrey.med soft && ln vickrey.json hard");
  for (const std::string file : {"vickrey.med", "vickrey.json", "keys/agent-0.key", "chicken.mir",
                                 "keys/roster.toml", "mine.html", "Makefile", "soft", "hard"}) {
    const std::string before = read(file);
    for (const std::string& command :
         {"medc run " + auction + " --html ", "medc explore " + auction + " --html ",
          std::string("medc compile chicken.med -o out --depfile ")}) {
      const Finished finished = does(command + file, 1);
      CHECK_SAYS(finished.err, file + " exists");
      CHECK(finished.out.empty());
    }
    CHECK(read(file) == before);
  }
  does("test ! -e out");
}

TEST_CASE_FIXTURE(User, "compile writes nothing if one of its names is a user's file") {
  does("medc new app && cd app && cp -r . ../before && medc compile app.med -o .", 1);
  does("diff -r before app");
  for (const std::string name :
       {"CMakeLists.txt", "main.cpp", "chicken.cpp", "chicken.hpp", "chicken.mir"}) {
    does("rm -rf out && mkdir out && echo 'mir 1' > out/" + name);
    CHECK_SAYS(does("medc compile chicken.med -o out", 1).err, "out/" + name + " exists");
    CHECK(does("ls -A out").out == name + "\n");
  }
  CHECK_SAYS(does("medc compile chicken.med -o two --depfile two/./main.cpp", 1).err, "two files");
  CHECK_SAYS(does("mkdir fresh && ln -s ../gone fresh/main.cpp && medc new fresh", 1).err,
             "main.cpp exists");
}

TEST_CASE_FIXTURE(User, "generated and empty files are replaced, and keep their mode and links") {
  const std::string compile = "medc compile vickrey.med -o out --depfile deep/er/out.d";
  does(compile + " && rm out/*pp && " + compile + " -D n=6");
  CHECK_SAYS(read("out/vickrey.mir"), " n 6 ");
  does("install -m 600 /dev/null page && ln -s page link && ln -s later dangling");
  for (const std::string seed : {"1", "2"}) {
    does("medc run chicken.med --html link --seed " + seed);
    CHECK_SAYS(read("page"), "seed " + seed);
  }
  CHECK(does("test -L link && stat -c %a page").out == "600\n");
  does("medc run chicken.med --html dangling && test -L dangling && test -s later");
}

TEST_CASE_FIXTURE(User, "devices, pipes and descriptors are written to, and lose nothing") {
  const std::string run = "medc run chicken.med --html ";
  does(run + "/dev/null && test -c /dev/null");
  CHECK_SAYS(does(run + "/dev/stdout | cat").out, "</html>");
  CHECK_SAYS(does("mkfifo pipe; cat pipe & " + run + "pipe >/dev/null; wait").out, "</html>");
  does("echo earlier > log && " + run + "/dev/stdout >> log");
  CHECK(read("log").starts_with("earlier\nchicken"));
  CHECK(read("log").ends_with("</html>\n"));
  does("cp chicken.med copy && " + run + "/dev/stdin < copy", 1);
  CHECK(read("copy") == read("chicken.med"));
}

TEST_CASE_FIXTURE(User, "a place that cannot be written is refused before the run") {
  does("ln -s loop loop");
  for (const std::string place : {".", "folder/", "chicken.med/page", "loop", "/dev/fd/99"}) {
    const Finished finished = does("medc run chicken.med --html " + place, 1);
    CHECK_SAYS(finished.err, "cannot write " + place);
    CHECK(finished.out.empty());
  }
}

TEST_CASE_FIXTURE(User, "a write that fails leaves the files as they were") {
  does("medc compile vickrey.med -o out && cp -r out before");
  CHECK_SAYS(does("ulimit -f 4; medc compile vickrey.med -D n=6 -o out", 1).err, "too large");
  does("diff -r before out");
  does("mkdir pages; ulimit -f 4; medc run chicken.med --html pages/run.html", 1);
  CHECK(does("ls -A pages").out.empty());
}

TEST_CASE_FIXTURE(User, "Make and Ninja read the depfile, whatever a source is called") {
  write("Makefile", "include out.d\n%.cpp:\n\t@true\n");
  const auto compile_importing = [&](const std::string& name) {
    write(name, "const UNUSED = 1;\n");
    write("p.med", read("chicken.med") + "import \"" + name + "\";\n");
    does("touch -d '1 hour ago' -- *.med && medc compile p.med -o out --depfile out.d");
    does("make -q");
  };
  const auto change = [&](const std::string& name) { does("touch -d '1 hour' '" + name + "'"); };
  for (const std::string name : {"a:b.med", "a#b.med", "a b.med", "a$b.med", "a%b.med"}) {
    compile_importing(name);
    does(R"(printf 'rule r\n command = true\n depfile = out.d\n generator = 1\n' > build.ninja &&
            echo "build $(pwd -P)/out/chicken.cpp: r" >> build.ninja)");
    CHECK_SAYS(does("ninja -n").out, "no work");
    change(name);
    CHECK_SAYS(does("ninja -n").out, "[1/1]");
    does("make -q", 1);
  }
  for (const std::string name : {"a=b.med", "a;b.med", "a|b.med"}) {
    compile_importing(name);
    change(name);
    does("make -q", 1);
  }
}

}  // namespace medc::test
