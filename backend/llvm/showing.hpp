#pragma once

// Values in native code's memory, as a program would write them. Long ones are cut short.

#include <string>
#include <vector>

#include "backend/llvm/layout.hpp"

namespace medc::backend {

struct StoredValue {
  TypeId type{};
  const std::uint8_t* memory = nullptr;
  std::size_t bytes = 0;  ///< A lone `exact` may be wider than the layout says.
};

std::string show(const Layout& layout, const StoredValue& value);
/// In full, and as outputs are written.
std::string show_json(const Layout& layout, const StoredValue& value);

/// Adds a line such as "votes[2]: 0 -> 1" for each of the first few parts of a variable that
/// differ.
void show_changes(const Layout& layout, const std::string& name, TypeId type,
                  const std::uint8_t* before, const std::uint8_t* after,
                  std::vector<std::string>& lines);

}  // namespace medc::backend
