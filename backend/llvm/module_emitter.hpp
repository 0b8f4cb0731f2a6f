#pragma once

// A program's routines as LLVM functions.
//
// Each takes the host, the role's state and a frame; then where to put its result, if that is no
// scalar; then its own parameters. Local arrays, lists and structures live in the frame, never
// on the stack, and a callee's frame follows its caller's. Nothing recurses, so the room that a
// handler needs is known here.

#include <map>
#include <string>

#include "backend/llvm/host.hpp"

namespace llvm {
class Function;
class Module;
class Value;
}  // namespace llvm

namespace medc::backend {

/// A role's state begins with the agent's index, as an `AgentId`, and its inputs.
inline constexpr std::size_t inputs_offset = 4;

struct EmittedRoutine {
  llvm::Function* function = nullptr;
  std::size_t frame_bytes = 0;  ///< With those of all that it calls.
};

class ModuleEmitter {
 public:
  /// Adds all of `user`'s routines to `module`.
  ModuleEmitter(const ir::Program& program, const Layout& layout, ir::Routine::User user,
                Remarks remarks, llvm::Module& module);

  const ir::Program& program() const { return program_; }
  const Layout& layout() const { return layout_; }
  llvm::Module& module() const { return module_; }
  const std::map<ir::RoutineId, EmittedRoutine>& routines() const { return routines_; }
  std::size_t state_offset(ir::VariableId variable) const { return state_offsets_.at(variable); }
  std::size_t state_bytes() const { return state_bytes_; }
  std::size_t zero_bytes() const { return zero_bytes_; }
  bool makes_remarks() const { return remarks_ == Remarks::made; }
  const std::vector<Site>& sites() const { return sites_; }

  /// Returns the site's number.
  std::size_t add_site(Site site);

  // Pointers to constant data.
  llvm::Value* zeros(std::size_t bytes);
  llvm::Value* constant(std::uint32_t index);
  llvm::Value* circuit(std::uint32_t index);

 private:
  void add_state(const ir::Role& role, std::size_t offset);
  llvm::Value* data(const std::string& name, const std::vector<std::uint8_t>& bytes);

  const ir::Program& program_;
  const Layout& layout_;
  Remarks remarks_;
  llvm::Module& module_;
  std::vector<Site> sites_;
  std::map<ir::RoutineId, EmittedRoutine> routines_;
  std::map<ir::VariableId, std::size_t> state_offsets_;
  std::map<std::uint32_t, llvm::Value*> constants_;
  std::map<std::uint32_t, llvm::Value*> circuits_;
  std::size_t state_bytes_ = 0;
  std::size_t zero_bytes_ = 0;
};

}  // namespace medc::backend
