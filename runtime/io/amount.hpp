#pragma once

// What people write around the digits of a number: a sign and a currency.

#include <string_view>

namespace medc::rt {

struct Amount {
  std::string_view magnitude;  ///< The rest of the text, which need not be a number.
  std::string_view currency;   ///< "EUR" for "€" too, or empty. It outlives the text.
  bool negative = false;
};

/// Takes off one sign and one currency, in any order: "-$5", "$(5)", "5- EUR".
Amount split_amount(std::string_view text);

/// Whether `text` starts with "0x" or "0X".
bool has_hexadecimal_prefix(std::string_view text);

}  // namespace medc::rt
