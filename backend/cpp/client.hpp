#pragma once

// What an application calls to be a client: `Client`. A protocol without clients gets none.

#include <string>

#include "backend/cpp/configuration.hpp"
#include "backend/cpp/types.hpp"

namespace medc::backend {

class CppClient {
 public:
  /// Keeps references to its arguments. `space` is the library's namespace.
  CppClient(const ir::Program& program, const CppTypes& types, const std::string& space)
      : program_(program), types_(types), space_(space) {}

  /// For the header, after the types.
  void declare(const Configuration& configuration, Lines& out) const;
  /// For the source file, after `program()`.
  void define(Lines& out) const;

 private:
  /// With its namespace, since a member of `Client` may have the same name.
  std::string type_of(std::uint32_t kind) const;
  std::string variant_of(const std::vector<std::uint32_t>& kinds) const;
  std::string decoder_of(const char* variant, const std::vector<std::uint32_t>& kinds) const;

  const ir::Program& program_;
  const CppTypes& types_;
  const std::string& space_;
};

}  // namespace medc::backend
