#pragma once

// What native code calls back into. Each function is an external symbol of the module, and takes
// only pointers and 64-bit integers.

#include <functional>
#include <optional>
#include <vector>

#include "backend/llvm/jit.hpp"
#include "backend/llvm/showing.hpp"

namespace medc::backend {

class ComparisonListener;

/// A place at which native code may make a remark, reveal a value, or call the standard library.
struct Site {
  ir::SourceLocation location;
  bool in_library = false;
  Remark::Kind kind = Remark::Kind::print;
  /// The remark's text, in pieces between which its values go. An assertion's is one piece.
  std::vector<std::string> pieces = {};
  /// Of a call, the routine called. An index in the library names the routine that it is in, and
  /// draws a remark only if the user called that one.
  std::optional<ir::RoutineId> routine = {};
};

/// What one call of a handler or test can reach outside its own state.
struct Host {
  const Layout& layout;
  const std::vector<Site>& sites;
  std::function<Scalar(const Scalar&)> random_below;
  AgentEffects* agent = nullptr;
  MediatorEffects* mediator = nullptr;
  ComparisonListener* listener = nullptr;
  RemarkListener* author = nullptr;
  const Site* library_call = nullptr;    ///< The user's latest.
  std::vector<StoredValue> values = {};  ///< For the next remark.
};

namespace symbol {

inline constexpr const char* send = "medc_send";        ///< (host, kind, type, value)
inline constexpr const char* emit = "medc_emit";        ///< (host, kind, type, value)
inline constexpr const char* output = "medc_output";    ///< (host, type, value)
inline constexpr const char* send_to = "medc_send_to";  ///< (host, kind, type, value, first, end)
inline constexpr const char* reply = "medc_reply";      ///< (host, kind, type, value, client)
inline constexpr const char* publish = "medc_publish";  ///< (host, kind, type, value)
inline constexpr const char* stop = "medc_stop";        ///< (host)
inline constexpr const char* random_value = "medc_random_value";    ///< (host, type, result)
inline constexpr const char* random_below = "medc_random_below";    ///< (host, result, bound)
inline constexpr const char* only_compared = "medc_only_compared";  ///< (host)
inline constexpr const char* margin = "medc_margin";                ///< (host, margin)

inline constexpr const char* reveal = "medc_reveal";  ///< (host, site, type, value, bytes)
inline constexpr const char* show = "medc_show";      ///< (host, type, value, bytes)
inline constexpr const char* remark = "medc_remark";  ///< (host, site), after each `show`
inline constexpr const char* call_library = "medc_call_library";  ///< (host, site)

inline constexpr const char* copy = "medc_copy";  ///< (host, type, to, from, to_state)
// As in tables.hpp.
inline constexpr const char* gather = "medc_gather";
inline constexpr const char* rank = "medc_rank";
inline constexpr const char* random_order = "medc_random_order";
inline constexpr const char* permute = "medc_permute";

// As in <medc/generated/words.hpp> and <medc/generated/gates.hpp>.
inline constexpr const char* multiply_words = "medc_multiply_words";
inline constexpr const char* divide_words = "medc_divide_words";
inline constexpr const char* multiply_modulo = "medc_multiply_modulo";
inline constexpr const char* invert_modulo = "medc_invert_modulo";
inline constexpr const char* evaluate_gates = "medc_evaluate_gates";

/// Not a function: as many zero bytes as the module reads.
inline constexpr const char* zeros = "medc_zeros";

}  // namespace symbol

struct HostFunction {
  const char* name;
  void* address;
};

/// Returns the functions named above, and those that LLVM's own code calls.
std::vector<HostFunction> host_functions();

}  // namespace medc::backend
