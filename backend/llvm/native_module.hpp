#pragma once

// The routines of the agent, the mediator or the tests, compiled for this machine by LLVM's ORC
// JIT.

#include <cstdlib>
#include <map>
#include <memory>

#include "backend/llvm/host.hpp"

namespace llvm::orc {
class LLJIT;
}

namespace medc::backend {

class NativeModule {
 public:
  NativeModule(const ir::Program& program, ir::Routine::User user, const BigInt& prime,
               Remarks remarks);
  ~NativeModule();

  const Layout& layout() const { return layout_; }
  std::size_t state_bytes() const { return state_bytes_; }
  const std::vector<Site>& sites() const { return sites_; }

  /// Runs a handler or test. Each argument is a pointer to an array or structure, or an int64_t.
  template <class... Arguments>
  void call(ir::RoutineId routine, Host& host, std::uint8_t* state, Arguments... arguments) const {
    const Entry& entry = entries_.at(routine);
    const std::unique_ptr<std::uint8_t[]> frame(new std::uint8_t[entry.frame_bytes]);
    using Function = void(Host*, std::uint8_t*, std::uint8_t*, Arguments...);
    reinterpret_cast<Function*>(entry.address)(&host, state, frame.get(), arguments...);
  }

 private:
  struct Entry {
    void* address = nullptr;
    std::size_t frame_bytes = 0;
  };

  void define_host_symbols(std::size_t zero_bytes);

  Layout layout_;
  std::size_t state_bytes_ = 0;
  std::vector<Site> sites_;
  /// From `calloc`, whose pages cost nothing until they are read.
  std::unique_ptr<void, decltype(&std::free)> zeros_{nullptr, std::free};
  std::unique_ptr<llvm::orc::LLJIT> jit_;
  std::map<ir::RoutineId, Entry> entries_;
};

}  // namespace medc::backend
