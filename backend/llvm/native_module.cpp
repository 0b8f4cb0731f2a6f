#include "backend/llvm/native_module.hpp"

#include <cstdio>
#include <cstdlib>
#include <new>
#include <stdexcept>
#include <utility>

#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/ExecutionEngine/Orc/RTDyldObjectLinkingLayer.h>
#include <llvm/ExecutionEngine/SectionMemoryManager.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Support/ErrorHandling.h>
#include <llvm/Support/Host.h>
#include <llvm/Support/TargetSelect.h>

#include "backend/llvm/module_emitter.hpp"

namespace medc::backend {
namespace {

/// ORC tells its session why linking failed, and the caller only that it did. It links on the
/// caller's thread.
thread_local std::string link_failure;

void require_success(llvm::Error error) {
  if (!error) return;
  const std::string effect = llvm::toString(std::move(error));
  const std::string cause = std::exchange(link_failure, "");
  throw std::runtime_error("cannot make native code: " + (cause.empty() ? effect : cause));
}

template <class T>
T require_value(llvm::Expected<T> expected) {
  require_success(expected.takeError());
  return std::move(*expected);
}

class CodeMemory final : public llvm::SectionMemoryManager {
 public:
  /// When linking fails ORC frees the code but leaves its unwind tables registered, and the next
  /// exception would read them.
  ~CodeMemory() override { RTDyldMemoryManager::deregisterEHFrames(); }

  bool finalizeMemory(std::string* cause) override {
    const bool failed = SectionMemoryManager::finalizeMemory(cause);
    if (failed && cause != nullptr) {
      *cause = "this system denies executable memory (" + *cause +
               "); the agent program that `medc compile` generates needs none";
    }
    return failed;
  }
};

std::unique_ptr<llvm::orc::ObjectLayer> make_linker(llvm::orc::ExecutionSession& session,
                                                    const llvm::Triple& /*machine*/) {
  session.setErrorReporter([](llvm::Error error) { link_failure = toString(std::move(error)); });
  return std::make_unique<llvm::orc::RTDyldObjectLinkingLayer>(
      session, [] { return std::make_unique<CodeMemory>(); });
}

/// Ends the process when LLVM cannot go on. An exception must not unwind through LLVM, and by
/// itself it would abort.
void end_on_llvm_failure(void* /*context*/, const char* reason, bool /*wants_crash_report*/) {
  std::fprintf(stderr, "error: cannot make native code: %s\n", reason);
  std::_Exit(EXIT_FAILURE);
}

/// While one exists, running out of memory ends the process with a message. `std::bad_alloc` would
/// leave LLVM's structures broken.
class InsideLlvm {
 public:
  InsideLlvm() = default;
  InsideLlvm(const InsideLlvm&) = delete;
  InsideLlvm& operator=(const InsideLlvm&) = delete;
  ~InsideLlvm() { std::set_new_handler(outer_); }

 private:
  std::new_handler outer_ =
      std::set_new_handler([] { end_on_llvm_failure(nullptr, "out of memory", false); });
};

bool initialise_llvm() {
  llvm::install_fatal_error_handler(end_on_llvm_failure);
  llvm::install_bad_alloc_error_handler(end_on_llvm_failure);
  return !llvm::InitializeNativeTarget() && !llvm::InitializeNativeTargetAsmPrinter();
}

std::unique_ptr<llvm::orc::LLJIT> start_jit() {
  static const bool initialised = initialise_llvm();
  if (!initialised) throw std::runtime_error("this LLVM cannot make code for this machine");
  llvm::orc::JITTargetMachineBuilder machine{llvm::Triple(llvm::sys::getProcessTriple())};
  // Most handlers run for microseconds, so optimising them would cost more than it saves.
  machine.setCodeGenOptLevel(llvm::CodeGenOpt::None);
  return require_value(llvm::orc::LLJITBuilder()
                           .setJITTargetMachineBuilder(std::move(machine))
                           .setObjectLinkingLayerCreator(make_linker)
                           .setPlatformSetUp(llvm::orc::setUpInactivePlatform)
                           .create());
}

}  // namespace

NativeModule::NativeModule(const ir::Program& program, ir::Routine::User user, const BigInt& prime,
                           Remarks remarks)
    : layout_(program, prime) {
  const InsideLlvm inside;
  jit_ = start_jit();
  auto context = std::make_unique<llvm::LLVMContext>();
  context->enableOpaquePointers();
  auto module = std::make_unique<llvm::Module>(program.header.name, *context);
  module->setDataLayout(jit_->getDataLayout());
  const ModuleEmitter emitter(program, layout_, user, remarks, *module);
  MEDC_ASSERT(!llvm::verifyModule(*module, &llvm::errs()));
  state_bytes_ = emitter.state_bytes();
  sites_ = emitter.sites();
  define_host_symbols(emitter.zero_bytes());

  // Compiling destroys the functions, so their names are taken first.
  std::map<ir::RoutineId, std::string> names;
  for (const auto& [id, routine] : emitter.routines()) names[id] = routine.function->getName();
  require_success(jit_->addIRModule({std::move(module), std::move(context)}));
  for (const auto& [id, name] : names) {
    const llvm::JITTargetAddress address = require_value(jit_->lookup(name)).getAddress();
    entries_[id] = {llvm::jitTargetAddressToPointer<void*>(address),
                    emitter.routines().at(id).frame_bytes};
  }
}

NativeModule::~NativeModule() = default;

void NativeModule::define_host_symbols(std::size_t zero_bytes) {
  llvm::orc::SymbolMap symbols;
  const auto define = [&](const char* name, void* address) {
    symbols[jit_->mangleAndIntern(name)] = llvm::JITEvaluatedSymbol::fromPointer(address);
  };
  for (const HostFunction& function : host_functions()) define(function.name, function.address);
  zeros_.reset(std::calloc(zero_bytes + 1, 1));  // ORC takes a null address for a missing symbol.
  if (!zeros_) throw std::runtime_error("cannot make native code: out of memory");
  define(symbol::zeros, zeros_.get());
  require_success(jit_->getMainJITDylib().define(llvm::orc::absoluteSymbols(std::move(symbols))));
}

}  // namespace medc::backend
