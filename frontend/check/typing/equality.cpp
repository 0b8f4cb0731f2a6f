// Generates the routines that compare two structures member by member.

#include "frontend/check/typing/conversions.hpp"
#include "frontend/check/typing/operations.hpp"
#include "frontend/check/typing/sequences.hpp"

namespace medc::frontend {

bool Equality::compares(ir::ExprId a, ir::ExprId b) const {
  const TypeTable& types = terms_.types;
  const TypeId left = terms_.type_of(a);
  const TypeId right = terms_.type_of(b);
  const TypeId leaf = types.innermost(left);
  if (types[leaf].kind != TypeKind::structure || types.innermost(right) != leaf) return false;
  return left == right || left == leaf || right == leaf ||
         ((types.is_list(left) || types.is_list(right)) &&
          types[left].element == types[right].element);
}

ir::ExprId Equality::each(ir::ExprId a, ir::ExprId b, ir::Routine::User user,
                          ir::SourceLocation location) {
  align_lists(terms_, {&a, &b});
  a = broadcast(terms_, a, terms_.type_of(b));
  b = broadcast(terms_, b, terms_.type_of(a));
  return compare(Result::each, a, b, user, location);
}

ir::ExprId Equality::compare(Result result, ir::ExprId a, ir::ExprId b, ir::Routine::User user,
                             ir::SourceLocation location) {
  const TypeId type = terms_.type_of(a);
  if (terms_.types[type].is_scalar()) return binary_operation(terms_, "==", a, b, location);
  if (!terms_.types.is_sequence(type)) result = Result::whole;
  const std::tuple key(result, type, user);
  if (!routines_.contains(key)) routines_.emplace(key, make_routine(result, type, user, location));
  const ir::RoutineId routine = routines_[key];
  return terms_.add(
      {ir::ExprOp::call, *terms_.program[routine].result, location, {a, b}, index_of(routine)});
}

// A list of results is as long as the shorter operand. Comparing a column gives it that length even
// if it is secret, which a slice cannot.
ir::ExprId Equality::all_true(ir::ExprId a, ir::ExprId b, TypeId truth,
                              ir::SourceLocation location) {
  TypeTable& types = terms_.types;
  const ir::ExprId full = broadcast(terms_, terms_.boolean(true, location), truth);
  if (!types.is_list(truth)) return full;
  const std::vector<Member>& members = types[types[terms_.type_of(a)].element].members;
  for (std::uint32_t i = 0; i < members.size(); ++i) {
    if (!types[members[i].type].is_scalar()) continue;
    const ir::ExprId first = column_of(terms_, a, i, location);
    const ir::ExprId agree =
        binary_operation(terms_, "==", first, column_of(terms_, b, i, location), location);
    return binary_operation(terms_, "|", agree, full, location);
  }
  const auto count = [&](ir::ExprId list) {
    return terms_.length(terms_.copy(list, location), location);
  };
  const ir::ExprId is_shorter = binary_operation(terms_, "<", count(a), count(b), location);
  const ir::ExprId least = choice(terms_, is_shorter, count(a), count(b), location);
  return slice_of(terms_, full, terms_.integer(0, location), least, location);
}

ir::RoutineId Equality::make_routine(Result result, TypeId type, ir::Routine::User user,
                                     ir::SourceLocation location) {
  using enum ir::Variable::Kind;
  ir::Program& program = terms_.program;
  const TypeId flag = terms_.types.boolean();
  const TypeId truth = result == Result::each ? terms_.types.with_leaf(type, flag) : flag;
  const ir::VariableId a = program.variables.add({parameter, "a", type, location});
  const ir::VariableId b = program.variables.add({parameter, "b", type, location});
  const ir::VariableId same = program.variables.add({var, "same", truth, location});
  ir::Routine routine{"equal", user, location, {a, b}, {same}, truth};

  const auto read = [&](ir::VariableId variable) {
    return terms_.variable(variable, Known::run_time);
  };
  const auto statement = [&](auto action) { return program.stmts.add({action, location}); };
  const auto compare_part = [&](const auto& part_of) {
    const ir::ExprId agrees = compare(result, part_of(read(a)), part_of(read(b)), user, location);
    if (result == Result::each) {
      const ir::ExprId index = terms_[part_of(read(same))].operands[1];
      return statement(ir::Assign{same, {{index}}, agrees});
    }
    return statement(
        ir::Assign{same, {}, binary_operation(terms_, "&", read(same), agrees, location)});
  };

  const auto count = [&](ir::VariableId variable) {
    return terms_.length(read(variable), location);
  };
  const ir::ExprId start = result == Result::whole && terms_.types.is_list(type)
                               ? binary_operation(terms_, "==", count(a), count(b), location)
                               : all_true(read(a), read(b), truth, location);
  routine.body.push_back(statement(ir::Declare{same, start}));
  if (terms_.types.is_sequence(type)) {
    const ir::VariableId i = program.variables.add({counter, "i", terms_.types.exact(), location});
    routine.locals.push_back(i);
    const Known known = terms_.types.is_list(type) ? Known::run_time : Known::unrolled;
    const ir::StmtId step = compare_part([&](ir::ExprId array) {
      return terms_.element(array, terms_.variable(i, known), location);
    });
    routine.body.push_back(statement(ir::For{i, terms_.integer(0, location), count(a), {step}}));
  }
  for (std::uint32_t i = 0; i < terms_.types[type].members.size(); ++i) {
    routine.body.push_back(
        compare_part([&](ir::ExprId whole) { return terms_.member(whole, i, location); }));
  }
  routine.body.push_back(statement(ir::Return{read(same)}));
  return program.routines.add(std::move(routine));
}

}  // namespace medc::frontend
