#pragma once

// What native code tells a program's author while it runs with the trusted mediator, or in a test.

#include <cstdint>
#include <string>

#include "ir/program/ids.hpp"

namespace medc::backend {

/// Whether code prints, asserts, and watches for wraps and for indices out of range.
enum class Remarks : bool { skipped, made };

struct Remark {
  enum class Kind : std::uint8_t {
    print,
    failed_assertion,
    wrap,     ///< A stored value did not fit its type, and no `as` asked for that.
    outside,  ///< An index was out of range, or a list was too full for a `push`.
  };
  Kind kind = Kind::print;
  ir::SourceLocation location;  ///< Of the user's call, if it comes from the standard library.
  std::string text;
  /// If an assertion compares two values, these, as in "the left side is 3, and the right side 4".
  std::string sides = {};
};

/// A role's effects that are also a `RemarkListener` get these calls, in program order.
class RemarkListener {
 public:
  virtual ~RemarkListener() = default;
  /// No text is made for a remark that nobody wants.
  virtual bool wants(Remark::Kind kind) const = 0;
  /// The handler goes on unless this throws.
  virtual void hear(const Remark& remark) = 0;
};

}  // namespace medc::backend
