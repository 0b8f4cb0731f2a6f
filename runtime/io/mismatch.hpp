#pragma once

#include <string>

namespace medc::rt {

/// Why a text is no value of a type. It never quotes the text, which may be a secret.
struct Mismatch {
  std::string cause;
  std::string path = {};  ///< From the value to the part at fault, such as "[2].price".
};

}  // namespace medc::rt
