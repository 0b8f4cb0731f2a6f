#include "backend/llvm/module_emitter.hpp"

#include <llvm/IR/Module.h>
#include <llvm/Support/raw_ostream.h>

#include "backend/llvm/host.hpp"
#include "backend/llvm/jit.hpp"
#include "backend/llvm/routine_emitter.hpp"
#include "backend/representation.hpp"

namespace medc::backend {

ModuleEmitter::ModuleEmitter(const ir::Program& program, const Layout& layout,
                             ir::Routine::User user, Remarks remarks, llvm::Module& module)
    : program_(program), layout_(layout), remarks_(remarks), module_(module) {
  if (user == ir::Routine::User::agent) {
    for (const ir::Role& agent : program.agents) add_state(agent, inputs_offset);
  } else if (user == ir::Routine::User::mediator) {
    add_state(program.mediator, 0);
  }
  for (std::uint32_t index = 0; index < program.routines.size(); ++index) {
    const ir::RoutineId id{index};
    if (program[id].user == user) routines_[id] = RoutineEmitter(*this, id).emit();
  }
}

// An agent plays one role, so the variables of all groups begin at the same offset.
void ModuleEmitter::add_state(const ir::Role& role, std::size_t offset) {
  for (const auto* variables : {&role.inputs, &role.state}) {
    for (const ir::VariableId variable : *variables) {
      state_offsets_[variable] = offset;
      offset += layout_.size(program_[variable].type);
    }
  }
  state_bytes_ = std::max(state_bytes_, offset);
}

std::size_t ModuleEmitter::add_site(Site site) {
  sites_.push_back(std::move(site));
  return sites_.size() - 1;
}

llvm::Value* ModuleEmitter::zeros(std::size_t bytes) {
  zero_bytes_ = std::max(zero_bytes_, bytes);
  return module_.getOrInsertGlobal(symbol::zeros, llvm::Type::getInt8Ty(module_.getContext()));
}

llvm::Value* ModuleEmitter::constant(std::uint32_t index) {
  llvm::Value*& pointer = constants_[index];
  if (pointer != nullptr) return pointer;
  const ir::Constant& constant = program_.constants[index];
  Bytes bytes;
  auto next = constant.leaves.begin();
  layout_.for_each_leaf(constant.type, [&](TypeId leaf) {
    const bool reduce = program_[leaf].kind == Type::Kind::field;
    const std::size_t size = layout_.size(leaf);
    const auto words = words_of(reduce ? next->mod(layout_.prime()) : *next, (size + 7) / 8);
    const auto* first = reinterpret_cast<const std::uint8_t*>(words.data());
    bytes.insert(bytes.end(), first, first + size);
    ++next;
  });
  return pointer = data("constant." + constant.name, bytes);
}

llvm::Value* ModuleEmitter::circuit(std::uint32_t index) {
  llvm::Value*& pointer = circuits_[index];
  const ir::BooleanCircuit& circuit = program_.circuits[index];
  if (pointer == nullptr) pointer = data("circuit." + circuit.name, encode_gates(circuit));
  return pointer;
}

llvm::Value* ModuleEmitter::data(const std::string& name, const Bytes& bytes) {
  llvm::LLVMContext& context = module_.getContext();
  llvm::Constant* contents = llvm::ConstantDataArray::get(context, bytes);
  auto* global = new llvm::GlobalVariable(module_, contents->getType(), /*isConstant=*/true,
                                          llvm::GlobalValue::PrivateLinkage, contents, name);
  return llvm::ConstantExpr::getPointerCast(global, llvm::Type::getInt8PtrTy(context));
}

// The text uses typed pointers, which LLVM 14's tools read without a flag.
std::string print_llvm(const ir::Program& program,
                       const std::function<bool(ir::RoutineId)>& shows) {
  llvm::LLVMContext context;
  llvm::Module module(program.header.name, context);
  const Layout layout(program, program.header.prime);
  const ModuleEmitter agent(program, layout, ir::Routine::User::agent, Remarks::skipped, module);
  const ModuleEmitter mediator(program, layout, ir::Routine::User::mediator, Remarks::skipped,
                               module);
  if (shows) {
    for (const ModuleEmitter* role : {&agent, &mediator}) {
      for (const auto& [id, routine] : role->routines()) {
        if (!shows(id)) routine.function->deleteBody();
      }
    }
    for (llvm::GlobalObject& object : llvm::make_early_inc_range(module.global_objects())) {
      object.removeDeadConstantUsers();
      const bool is_shown = llvm::isa<llvm::Function>(object) && !object.isDeclaration();
      if (!is_shown && object.use_empty()) object.eraseFromParent();
    }
  }
  std::string text;
  llvm::raw_string_ostream stream(text);
  module.print(stream, nullptr);
  return text;
}

}  // namespace medc::backend
