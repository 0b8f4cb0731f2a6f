#pragma once

// How `medc` and generated agents read the values of flags. CLI11 alone takes 050 for 40, "-1" for
// an unsigned number, "nan" for a real one, and an empty word or the next flag for any value.

#include <CLI/App.hpp>
#include <algorithm>
#include <charconv>
#include <chrono>
#include <functional>
#include <sstream>
#include <string>
#include <vector>

#include "contract/text/characters.hpp"

namespace medc::rt {

/// A flag whose value is a decimal number from `least` to `greatest`.
template <typename Number>
CLI::Option* add_decimal(CLI::App& app, const std::string& flag, const std::string& help,
                         Number least, Number greatest, std::function<void(Number)> store) {
  const auto read = [=](const std::string& text) {
    Number number{};
    const char* end = text.data() + text.size();
    const auto [rest, error] =
        std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, number);
    if (error == std::errc{} && rest == end && number >= least && number <= greatest) {
      return store(number);
    }
    std::ostringstream message;
    message.precision(15);
    message << "expected a decimal number from " << least << " to " << greatest << ", not '"
            << shortened(text, 43) << "'";
    throw CLI::ValidationError(flag, message.str());
  };
  return app.add_option_function<std::string>(flag, read, help);
}

template <class Duration>
CLI::Option* add_seconds(CLI::App& app, const std::string& flag, Duration& target,
                         const std::string& help) {
  using Seconds = std::chrono::duration<double>;
  const auto store = [&target](double seconds) {
    const auto rounded = std::chrono::round<std::chrono::milliseconds>(Seconds(seconds));
    target = std::max(rounded, std::chrono::milliseconds(seconds > 0 ? 1 : 0));
  };
  const Seconds longest = std::chrono::years(1);
  return add_decimal<double>(app, flag, help, 0, longest.count(), store)->type_name("SECONDS");
}

/// Refuses a value that is empty or is itself a flag. An unset variable of the shell leaves an
/// empty word, or no word, in which case the next flag would be taken for the value.
inline void require_values(CLI::App& app) {
  for (CLI::App* command : app.get_subcommands({})) require_values(*command);
  for (CLI::Option* option : app.get_options()) {
    if (option->get_items_expected_min() == 0) continue;
    option->check([&app, option](const std::string& value) -> std::string {
      if (value.empty()) return "the value is empty";
      const std::string flag = value.substr(0, value.find('='));
      const bool is_flag = option->nonpositional() && flag.starts_with('-') &&
                           app.get_option_no_throw(flag) != nullptr;
      return is_flag ? "the value is missing before " + flag : "";
    });
  }
}

/// As `app.parse`, but each flag that takes a value must have one.
inline void parse_flags(CLI::App& app, const std::vector<std::string>& words) {
  require_values(app);
  std::vector<std::string> split;
  for (const std::string& word : words) {
    // CLI11 would give "--flag=" the next word.
    if (word.starts_with("--") && word.find('=') == word.size() - 1) {
      split.insert(split.end(), {word.substr(0, word.size() - 1), ""});
    } else {
      split.push_back(word);
    }
  }
  app.parse(std::vector(split.rbegin(), split.rend()));
}

/// A misspelt flag is the likelier cause of whatever else is wrong.
inline std::string cause_of(const CLI::ParseError& error, const CLI::App& app) {
  const std::vector<std::string> extras = app.remaining();
  return extras.empty() ? error.what() : "unexpected '" + extras[0] + "'";
}

}  // namespace medc::rt
