// Follows each tutorial in an empty folder. A block whose introduction ends in "`name`:" is saved
// as that file. In a console block, "$ " begins a command and "> " continues it; the other lines
// must be in its output, in order, with "..." standing for any text.

#include <doctest/doctest.h>

#include "tests/docs/markdown.hpp"
#include "tests/support/shell.hpp"

namespace medc::test {
namespace {

struct ConsoleStep {
  std::string command;
  std::string expected;
};

std::vector<ConsoleStep> console_steps(const CodeBlock& block) {
  std::vector<ConsoleStep> steps;
  for (const std::string& line : lines_of(block.text)) {
    if (line.starts_with("$ ")) steps.emplace_back();
    REQUIRE_MESSAGE(!steps.empty(), block.place);
    if (line.starts_with("$ ") || line.starts_with("> ")) {
      steps.back().command += line.substr(2) + "\n";
    } else {
      steps.back().expected += line + "\n";
    }
  }
  return steps;
}

bool shows(const std::string& output, const std::string& expected) {
  std::size_t at = 0;
  for (const std::string& line : lines_of(expected)) {
    for (std::size_t start = 0; start < line.size();) {
      const std::size_t end = std::min(line.find("...", start), line.size());
      at = output.find(line.substr(start, end - start), at);
      if (at == std::string::npos) return false;
      at += end - start;
      start = end + 3;
    }
  }
  return true;
}

void follow_tutorial(const std::string& page) {
  const Shell shell;
  std::size_t commands = 0;
  for (const CodeBlock& block : code_blocks(page)) {
    const std::string& above = block.introduction;
    if (block.language != "console" && above.ends_with("`:")) {
      const std::size_t start = above.rfind('`', above.size() - 3) + 1;
      shell.write(above.substr(start, above.size() - 2 - start), block.text);
    }
    if (block.language != "console") continue;
    for (const ConsoleStep& step : console_steps(block)) {
      ++commands;
      const Finished finished = shell.run("exec 2>&1\n" + step.command);
      INFO(block.place, ": ", step.command, finished.out);
      CHECK((finished.status == 0) == (step.expected.find("error:") == std::string::npos));
      CHECK(shows(finished.out, step.expected));
    }
  }
  CHECK(commands > 10);
}

}  // namespace

TEST_CASE("every command of the tutorial works as printed") { follow_tutorial("docs/tutorial.md"); }

TEST_CASE("every command of the survey's tutorial works as printed") {
  follow_tutorial("docs/tutorial-survey.md");
}

}  // namespace medc::test
