#pragma once

// One routine as an LLVM function, in the convention of module_emitter.hpp.
//
// A value that is no scalar evaluates to a pointer: into a variable, constant data, or a temporary
// that lasts to the end of the statement. That is safe because no expression writes a variable.
// Every index is checked, whether or not it was proved to be in range.

#include <span>
#include <unordered_map>
#include <unordered_set>

#include "backend/llvm/arithmetic.hpp"
#include "backend/llvm/module_emitter.hpp"

namespace medc::backend {

class RoutineEmitter {
 public:
  RoutineEmitter(ModuleEmitter& module, ir::RoutineId id);
  EmittedRoutine emit() &&;

 private:
  /// The elements of an array or list, where they lie. A column, a slice or a repetition needs no
  /// copy. Both counts have 64 bits.
  struct Sequence {
    TypeId element{};
    llvm::Value* first = nullptr;
    std::size_t stride = 0;
    llvm::Value* length = nullptr;
    llvm::Value* stored = nullptr;  ///< The elements after so many are zero.
  };
  /// What an assignment's path leads to, if it stays `inside`.
  struct Place {
    TypeId type{};
    llvm::Value* pointer = nullptr;
    llvm::Value* inside = nullptr;
  };
  struct Typed {
    TypeId type{};
    llvm::Value* value = nullptr;
  };

  // routine_emitter.cpp
  llvm::Type* passed_as(TypeId type, const Interval& range) const;
  llvm::Function& declare();
  llvm::Value* allocate(std::size_t bytes);
  llvm::Value* load(TypeId type, llvm::Value* pointer);
  void store(TypeId type, llvm::Value* pointer, llvm::Value* value, bool to_state = false);
  llvm::Value* fit(llvm::Value* value, llvm::Type* type);
  bool in_stack_slot(ir::VariableId id) const;
  llvm::Value* address(ir::VariableId id);
  llvm::Value* read(ir::VariableId id);
  void write(ir::VariableId id, llvm::Value* value);
  void define(ir::VariableId id);
  llvm::Value* type_number(TypeId type) { return b_.getInt64(index_of(type)); }

  // expressions.cpp
  llvm::Value* evaluate(ir::ExprId id);
  llvm::Value* compute(const ir::Expr& expr);
  llvm::SmallVector<llvm::Value*, 3> evaluate_operands(const ir::Expr& expr);
  llvm::Value* literal(const ir::Expr& expr);
  llvm::Value* concatenate(const ir::Expr& expr);
  llvm::Value* apply(const ir::Expr& expr, llvm::ArrayRef<llvm::Value*> scalars);
  llvm::Value* conditional(const ir::Expr& expr);
  llvm::Value* call(const ir::Expr& expr);
  llvm::Value* call_circuit(const ir::Expr& expr);
  llvm::Value* random_value(const ir::Expr& expr);

  // sequences.cpp
  Sequence elements_of(const ir::Expr& expr);
  Sequence elements_at(TypeId type, llvm::Value* pointer);
  Sequence slice(const ir::Expr& expr);
  Sequence resized(Sequence sequence, const Type& type);
  llvm::Value* element_at(const Sequence& sequence, llvm::Value* index);
  llvm::Value* start_sequence(TypeId type, llvm::Value* pointer, llvm::Value* length);
  void gather(llvm::Value* to, const Sequence& sequence);
  llvm::Value* collect(const ir::Expr& expr);
  llvm::Value* element(const ir::Expr& expr);
  llvm::Value* concat(const ir::Expr& expr);
  llvm::Value* elementwise(const ir::Expr& expr);
  void elementwise(const ir::Expr& expr, TypeId type, llvm::Value* result,
                   llvm::ArrayRef<Sequence> operands);
  llvm::Value* reorder(const ir::Expr& expr);

  // remarks.cpp
  bool in_library(const ir::SourceLocation& location) const;
  llvm::Value* site(Site site);
  llvm::SmallVector<llvm::Value*, 3> for_host(const Typed& typed);
  void remark(Site site, llvm::ArrayRef<Typed> values);
  llvm::Value* reveal(const ir::Expr& expr);
  bool is_given(ir::ExprId id) const;
  void watch_wrap(const ir::Expr& convert, llvm::Value* operand, llvm::Value* result);
  void watch_index(ir::ExprId id, llvm::Value* index, llvm::Value* length, llvm::Value* matters);
  void watch_push(const Type& list, llvm::Value* is_full);
  void check(ir::ExprId condition, const std::string& text);
  void run(const ir::Assert& assertion);
  void run(const ir::Print& print);

  // statements.cpp
  bool can_share(const ir::Declare& declare, std::span<const ir::StmtId> scope) const;
  Place locate(ir::VariableId variable, const std::vector<ir::PlaceStep>& path);
  void run(const ir::Block& block);
  void run(const ir::Declare& declare);
  void run(const ir::Assign& assign);
  void run(const ir::Push& push);
  void run(const ir::If& branch);
  void run(const ir::For& loop);
  void run(const ir::Break& exit);
  void run(const ir::Continue& exit);
  void run(const ir::Inlined& inlined);
  void run(const ir::Return& exit);
  void run(const ir::Evaluate& statement);
  void run(const ir::Send& send);
  void run(const ir::Emit& emit);
  void run(const ir::Output& output);
  void run(const ir::Stop& stop);

  ModuleEmitter& module_;
  const ir::Program& program_;
  const Layout& layout_;
  ir::RoutineId id_;
  const ir::Routine& routine_;
  llvm::Function& function_;
  Builder b_;
  Arithmetic arithmetic_;

  llvm::Value* host_;
  llvm::Value* state_;
  llvm::Value* frame_;
  llvm::Value* result_ = nullptr;
  std::size_t frame_top_ = 0;
  std::size_t frame_peak_ = 0;
  /// A scalar's stack slot, or else a pointer to the value.
  std::unordered_map<ir::VariableId, llvm::Value*> locals_;
  /// The parameters, and the `let`s that hold a part of one.
  std::unordered_set<ir::VariableId> given_;
  ir::SourceLocation statement_;
  /// Where `break` and `continue` go.
  llvm::BasicBlock* after_loop_ = nullptr;
  llvm::BasicBlock* after_iteration_ = nullptr;
  /// For each `Inlined` in progress, the variable for its result and the place after it.
  std::vector<std::pair<std::optional<ir::VariableId>, llvm::BasicBlock*>> inlined_;
};

}  // namespace medc::backend
