#include "backend/cpp/statements.hpp"

#include "backend/representation.hpp"

namespace medc::backend {
namespace {

/// Cheap enough to evaluate again and again.
bool is_simple(const ir::Program& program, ir::ExprId id) {
  const ir::Expr& expr = program[id];
  if (expr.op == ir::ExprOp::convert || expr.op == ir::ExprOp::member) {
    return is_simple(program, expr.operands[0]);
  }
  return expr.op == ir::ExprOp::literal || expr.op == ir::ExprOp::variable ||
         expr.op == ir::ExprOp::self;
}

/// For an expression that `is_simple`.
bool reads_changing_variable(const ir::Program& program, ir::ExprId id) {
  const ir::Expr& expr = program[id];
  if (!expr.operands.empty()) return reads_changing_variable(program, expr.operands[0]);
  if (expr.op != ir::ExprOp::variable) return false;
  const ir::Variable::Kind kind = program[expr.variable()].kind;
  return kind == ir::Variable::Kind::var || kind == ir::Variable::Kind::state;
}

}  // namespace

const CppVariable& CppStatements::bind(ir::VariableId id) {
  const ir::Variable& variable = program_[id];
  return bindings_.variables[id] = {bindings_.scope->claim(variable.name),
                                    types_.of(variable.type, variable.range)};
}

void CppStatements::write_body(const ir::Routine& routine) {
  if (routine.result) result_ = types_.of(*routine.result, routine.result_range);
  write(routine.body);
}

void CppStatements::write(const ir::Block& block) {
  const InnerScope scope(bindings_);
  for (const ir::StmtId id : block) {
    std::visit(
        [this](const auto& statement) {
          using Action = std::decay_t<decltype(statement)>;
          if constexpr (std::is_same_v<Action, ir::Stop>) {
            internal_error("a statement of an agent", __FILE__, __LINE__);
          } else if constexpr (!std::is_same_v<Action, ir::Assert> &&
                               !std::is_same_v<Action, ir::Print>) {
            write(statement);
          }
        },
        program_[id].action);
  }
}

void CppStatements::write(const ir::Declare& declare) {
  const bool changes = program_[declare.variable].kind == ir::Variable::Kind::var;
  const CppVariable& variable = bind(declare.variable);
  const std::string declaration =
      fmt::format("{}{} {}", changes ? "" : "const ", variable.type.name, variable.name);
  if (program_[declare.value].op == ir::ExprOp::zero) {
    out_.add("{}{{}};", declaration);
  } else {
    out_.add("{} = {};", declaration, expressions_.as(declare.value, variable.type));
  }
}

Code CppStatements::hoist(std::string_view name, const Code& code) {
  Code constant{bindings_.scope->claim(name), code.type, code.range};
  out_.add("const auto {} = {};", constant.text, code.text);
  return constant;
}

template <class Store>
void CppStatements::write_store(const Store& store) {
  constexpr bool pushes = std::is_same_v<Store, ir::Push>;
  const CppVariable& variable = bindings_.variables.at(store.variable);
  TypeId type = program_[store.variable].type;
  std::string place = variable.name;
  std::string guard;
  for (const ir::PlaceStep& step : store.path) {
    if (!step.element) {
      place += "." + types_.parts(type)[step.member];
      type = program_[type].members[step.member].type;
      continue;
    }
    Code index = expressions_.code(*step.element);
    const bool inside = step.fits && !program_[type].is_list();
    if (inside ? expressions_.draws(*step.element) : !is_simple(program_, *step.element)) {
      index = hoist("index", index);
    }
    if (!inside) {
      guard +=
          fmt::format("{}gen::has_index({}, {})", guard.empty() ? "" : " && ", place, index.text);
    }
    place += subscript(index);
    type = program_[type].element;
  }
  if (pushes) type = program_[type].element;
  Code value = coerce(expressions_.code(store.value),
                      store.path.empty() && !pushes ? variable.type : types_.stored(type));
  if (!guard.empty()) {
    if (expressions_.draws(store.value)) value = hoist("drawn", value);
    out_.open("if ({}) {{", guard);
  }
  if (pushes) {
    out_.add("gen::push({}, {});", place, value.text);
  } else {
    out_.add("{} = {};", place, value.text);
  }
  if (!guard.empty()) out_.close();
}

void CppStatements::write(const ir::Assign& assign) { write_store(assign); }

void CppStatements::write(const ir::Push& push) { write_store(push); }

void CppStatements::write(const ir::If& branch) {
  const ir::If* link = &branch;
  out_.open("if ({}) {{", expressions_.code(link->condition).text);
  write(link->then_block);
  while (link->else_block.size() == 1 &&
         std::holds_alternative<ir::If>(program_[link->else_block[0]].action)) {
    link = &std::get<ir::If>(program_[link->else_block[0]].action);
    out_.reopen(fmt::format("}} else if ({}) {{", expressions_.code(link->condition).text));
    write(link->then_block);
  }
  if (!link->else_block.empty()) {
    out_.reopen("} else {");
    write(link->else_block);
  }
  out_.close();
}

void CppStatements::write(const ir::For& loop) {
  Code lo = expressions_.code(loop.lo);
  if (expressions_.draws(loop.lo)) lo = hoist("start", lo);
  Code hi = expressions_.code(loop.hi);
  if (!is_simple(program_, loop.hi) || reads_changing_variable(program_, loop.hi))
    hi = hoist("end", hi);
  const InnerScope scope(bindings_);
  const CppType type = carrier(signed_width(hull(lo.range, hi.range)));
  const std::string counter = bind(loop.counter).name;
  bindings_.variables[loop.counter].type = type;
  out_.open("for ({0} {1} = {2}; {1} < {3}; ++{1}) {{", type.name, counter, coerce(lo, type).text,
            coerce(hi, type).within(Binding::sum));
  write(loop.body);
  out_.close();
}

void CppStatements::write(const ir::Break& /*exit*/) { out_.add("break;"); }

void CppStatements::write(const ir::Continue& /*exit*/) { out_.add("continue;"); }

/// An agent neither prints nor asserts, so only the call's draws are left of it.
void CppStatements::write(const ir::Evaluate& evaluate) {
  if (!expressions_.draws(evaluate.call)) return;
  out_.add("static_cast<void>({});", expressions_.code(evaluate.call).text);
}

void CppStatements::write(const ir::Inlined& inlined) {
  const CppType outer = result_;
  if (inlined.result) {
    const CppVariable& variable = bind(*inlined.result);
    result_ = variable.type;
    out_.open("const auto {} = [&]() -> {} {{", variable.name, result_.name);
  } else {
    out_.open("[&] {{");
  }
  write(inlined.body);
  out_.close("}();");
  result_ = outer;
}

void CppStatements::write(const ir::Return& exit) {
  out_.add("return{};", exit.value ? " " + expressions_.as(*exit.value, result_) : "");
}

void CppStatements::write(const ir::Send& send) {
  out_.add("effects.send(gen::pack(MessageKind::{}, {}));",
           types_.name(program_.messages[send.kind]), expressions_.code(send.message).text);
}

void CppStatements::write(const ir::Emit& emit) {
  out_.add("effects.emit(gen::pack(EventKind::{}, {}));", types_.name(program_.events[emit.kind]),
           expressions_.code(emit.event).text);
}

void CppStatements::write(const ir::Output& output) {
  out_.add("effects.output(gen::encode<Output>({}));",
           expressions_.as(output.value, types_.stored(program_[output.value].type)));
}

}  // namespace medc::backend
