// Executes a `test` block as a mediator that is sent the test's constants as secrets.

#include "frontend/lower/symbolic/execute.hpp"
#include "frontend/lower/symbolic/executor.hpp"

namespace medc::frontend::lowering {
namespace {

/// One try at a test. Every constant is concealed, that is, turned into a secret input, except
/// those known to be needed as constants, such as the bounds of loops.
class TestAttempt {
 public:
  TestAttempt(const ir::Program& program, const ir::Test& test, std::set<ir::ExprId>& constant,
              Approach& approach)
      : program_(program),
        test_(test),
        constant_(constant),
        approach_(approach),
        result_{Module(test.prime), {}, {}},
        run_{[this](ir::ExprId id, Cells value) { return conceal(id, std::move(value)); }},
        executor_(program, result_.module, approach, &run_) {}

  /// Returns nothing if it found more constants that cannot be concealed. The caller tries again.
  std::optional<ExecutedTest> run() {
    executor_.begin(Phase::message);
    try {
      executor_.handle(test_.routine, "test", executor_.words().one()[0], {}, {});
    } catch (const NotStatic& needed) {
      if (!keep_constant(needed.value)) approach_.keep_static(program_.types);
      return std::nullopt;
    } catch (const NotPublic& needed) {
      if (!keep_constant(needed.value) && !keep_all_constant()) throw;
      return std::nullopt;
    } catch (const BetterFlat& advice) {
      approach_.flat.insert(advice.length);
      return std::nullopt;
    }
    result_.assertions = std::move(run_.assertions);
    return std::move(result_);
  }

 private:
  Cells conceal(ir::ExprId id, Cells value) {
    // A list's length is public, so it stays as it is.
    if (constant_.contains(id) || holds_list(program_.types, program_[id].type)) return value;
    const auto [found, added] = concealed_.try_emplace(id, value);
    if (added) {
      std::map<const Type*, std::vector<std::uint32_t>> by_type;
      std::vector<const Type*> order;
      std::uint32_t place = 0;
      for (const Type* leaf : leaves(program_.types, program_[id].type)) {
        if (by_type[leaf].empty()) order.push_back(leaf);
        by_type[leaf].push_back(place++);
      }
      for (const Type* type : order) conceal(*type, by_type[type], found->second);
    }
    return found->second;
  }

  void conceal(const Type& type, const std::vector<std::uint32_t>& places, Cells& value) {
    WordBuilder& words = executor_.words();
    const bool in_field = type.kind == Type::Kind::field;
    Interval taken;
    for (const std::uint32_t leaf : places) {
      taken = hull(taken, words.range(Run::of(value[leaf])));
    }
    Interval range = in_field ? words.whole_field() : values_of(type).value_or(taken);
    if (type.kind == Type::Kind::exact || !words.graph().fits(range)) {
      range = values_of_width(taken.bits(), is_signed(taken));
    }
    if (is_single(range) || !words.graph().fits(range)) return;

    std::vector<std::uint32_t> offsets;
    for (const std::uint32_t leaf : places) {
      offsets.push_back(result_.message.size());
      const BigInt& known = *words.value_of(Run::of(value[leaf]));
      for (std::uint32_t bit = 0; bit < (in_field ? 1 : width_of(range)); ++bit) {
        result_.message.push_back(in_field ? known : BigInt(known.bit(bit)));
      }
    }
    const Run word =
        words.source({.op = in_field ? WordOp::field_input : WordOp::input,
                      .lanes = static_cast<std::uint32_t>(offsets.size()),
                      .immediate = static_cast<std::uint32_t>(result_.module.inputs.size()),
                      .range = range,
                      .secret = true});
    result_.module.inputs.push_back({std::move(offsets)});
    for (std::uint32_t k = 0; k < word.lanes; ++k) value[places[k]] = word[k];
  }

  /// Stops concealing what a value is made of. False if that is nothing.
  bool keep_constant(Cell needed) {
    const Body body{{}, {}, {needed}};
    const std::vector<std::uint32_t> readers = count_readers(result_.module.graph, {&body, 1});
    const std::size_t before = constant_.size();
    for (const auto& [id, cells] : concealed_) {
      for (const Cell cell : cells) {
        if (readers[cell.word] > 0) constant_.insert(id);
      }
    }
    return constant_.size() > before;
  }

  /// A secret may also have come through the slots of a loop, where it cannot be traced.
  bool keep_all_constant() {
    for (const auto& [id, cells] : concealed_) constant_.insert(id);
    return !concealed_.empty();
  }

  const ir::Program& program_;
  const ir::Test& test_;
  std::set<ir::ExprId>& constant_;
  Approach& approach_;
  std::map<ir::ExprId, Cells> concealed_;
  ExecutedTest result_;
  TestRun run_;
  Executor executor_;
};

}  // namespace

ExecutedTest execute_test(const ir::Program& program, const ir::Test& test) {
  Approach approach;
  for (std::set<ir::ExprId> constant;;) {
    if (auto executed = TestAttempt(program, test, constant, approach).run())
      return std::move(*executed);
  }
}

}  // namespace medc::frontend::lowering
