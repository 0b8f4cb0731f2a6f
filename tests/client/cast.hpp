#pragma once

// A run whose servers' keys are known, so that a test can sign anything in their names.

#include <string>

#include <medc/run.hpp>

#include "runtime/envelope/envelope.hpp"

namespace medc::test {

class Cast {
 public:
  explicit Cast(const Program& program, const std::string& run_name = "lot-17");

  /// The text's digest, for a key that is the same in every test.
  static rt::KeyBytes secret_of(const std::string& owner);
  static rt::KeyBytes signing_secret(AgentId server);
  static rt::KeyBytes inbox_secret(AgentId server);

  /// The body of a statement that has these further members.
  std::string statement(AgentId server, const std::string& members) const;
  /// The header Medc-Signature.
  static std::string signature(AgentId server, const std::string& body);

  const Protocol protocol;
  const rt::RunKeys keys;
  const rt::Envelopes envelopes;
};

/// The text of what `action` throws, or "no error".
std::string failure_of(const std::function<void()>& action);

}  // namespace medc::test
