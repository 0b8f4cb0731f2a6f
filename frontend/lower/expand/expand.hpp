#pragma once

// The last stage of lowering, which expands the words into gates, batch by batch.

#include "contract/values/schema.hpp"
#include "frontend/lower/plan/plan.hpp"
#include "ir/program/program.hpp"

namespace medc::frontend::lowering {

/// `forms` comes from `choose_forms`, and `reasons` says for each slot why it is secret or public.
/// Throws `TooLarge` past a limit.
Circuit expand(const ir::Program& program, Module module, const std::vector<Form>& forms,
               std::vector<std::string> reasons, CircuitHeader header);

/// Adds to a phase that validates the checks that a message or a submission has the layout of
/// contract/values/schema.hpp: one kind's flag is set, that kind's bits are bits, and every other
/// kind's elements are zero. They are all local products.
void check_layout(Circuit& circuit, Phase phase, const Types& types, const UpstreamLayout& layout);

}  // namespace medc::frontend::lowering
