#include "backend/llvm/host.hpp"

#include <cstring>

#include <medc/generated/gates.hpp>
#include <medc/generated/words.hpp>

#include "backend/llvm/comparisons.hpp"
#include "backend/llvm/tables.hpp"

namespace medc::backend {
namespace {

Message read_message(const Host& host, std::uint64_t kind, std::uint64_t type,
                     const std::uint8_t* value) {
  return {static_cast<std::uint32_t>(kind), host.layout.read(static_cast<TypeId>(type), value)};
}

void host_send(Host* host, std::uint64_t kind, std::uint64_t type, const std::uint8_t* value) {
  host->agent->send(read_message(*host, kind, type, value));
}

void host_emit(Host* host, std::uint64_t kind, std::uint64_t type, const std::uint8_t* value) {
  host->agent->emit(read_message(*host, kind, type, value));
}

void host_output(Host* host, std::uint64_t type, const std::uint8_t* value) {
  host->agent->output(host->layout.read(static_cast<TypeId>(type), value));
}

void host_send_to(Host* host, std::uint64_t kind, std::uint64_t type, const std::uint8_t* value,
                  std::uint64_t first, std::uint64_t end) {
  const Message message = read_message(*host, kind, type, value);
  for (AgentId recipient = first; recipient < end; ++recipient) {
    host->mediator->send(recipient, message);
  }
}

void host_reply(Host* host, std::uint64_t kind, std::uint64_t type, const std::uint8_t* value,
                std::uint64_t client) {
  host->mediator->reply(static_cast<std::uint32_t>(client), read_message(*host, kind, type, value));
}

void host_publish(Host* host, std::uint64_t kind, std::uint64_t type, const std::uint8_t* value) {
  host->mediator->publish(read_message(*host, kind, type, value));
}

void host_stop(Host* host) { host->mediator->stop(); }

ir::SourceLocation users_location(const Host& host, const Site& site) {
  return site.in_library && host.library_call ? host.library_call->location : site.location;
}

void append_residues(const Layout& layout, const StoredValue& value, Value& residues) {
  if (layout.type(value.type).is_scalar()) {
    const BigInt integer = layout.integer(value.type, value.memory, value.bytes);
    residues.push_back(integer.mod(layout.prime()).to_words());
    return;
  }
  if (layout.type(value.type).is_list()) {
    residues.push_back({layout.length(value.type, value.memory)});
  }
  layout.for_each_part(value.type, value.memory, [&](TypeId part, std::size_t at) {
    append_residues(layout, {part, value.memory + at, layout.size(part)}, residues);
  });
}

void host_reveal(Host* host, std::uint64_t site, std::uint64_t type, const std::uint8_t* memory,
                 std::uint64_t bytes) {
  const StoredValue value{static_cast<TypeId>(type), memory, bytes};
  Value residues;
  append_residues(host->layout, value, residues);
  host->mediator->reveal(users_location(*host, host->sites[site]), residues, [&](Form form) {
    return (form == Form::json ? show_json : show)(host->layout, value);
  });
}

void host_show(Host* host, std::uint64_t type, const std::uint8_t* memory, std::uint64_t bytes) {
  host->values.push_back({static_cast<TypeId>(type), memory, bytes});
}

Remark make_remark(const Host& host, const Site& site) {
  Remark remark{site.kind, users_location(host, site), site.pieces.front()};
  const auto text = [&](std::size_t i) { return show(host.layout, host.values[i]); };
  for (std::size_t i = 1; i < site.pieces.size(); ++i) remark.text += text(i - 1) + site.pieces[i];
  if (site.kind == Remark::Kind::failed_assertion && !host.values.empty()) {
    remark.sides = "the left side is " + text(0) + ", and the right side is " + text(1);
  }
  return remark;
}

void host_remark(Host* host, std::uint64_t number) {
  const Site& site = host->sites[number];
  const bool on_purpose =
      site.routine && (!host->library_call || host->library_call->routine != site.routine);
  if (host->author != nullptr && !on_purpose && host->author->wants(site.kind)) {
    host->author->hear(make_remark(*host, site));
  }
  host->values.clear();
}

void host_call_library(Host* host, std::uint64_t site) { host->library_call = &host->sites[site]; }

void host_copy(Host* host, std::uint64_t type, std::uint8_t* to, const std::uint8_t* from,
               std::uint64_t to_state) {
  host->layout.copy(static_cast<TypeId>(type), to, from, to_state != 0);
}

void host_random_value(Host* host, std::uint64_t type, std::uint8_t* result) {
  const Layout& layout = host->layout;
  Value value;
  layout.for_each_leaf(static_cast<TypeId>(type), [&](TypeId leaf) {
    const Interval range = values_of(layout.type(leaf), layout.prime());
    const Scalar offset = host->random_below((range.hi - range.lo + 1).to_words());
    value.push_back((range.lo + BigInt::from_unsigned_words(offset)).to_words());
  });
  layout.write(static_cast<TypeId>(type), value, result);
}

void host_random_below(Host* host, Scalar* result, const Scalar* bound) {
  *result = host->random_below(*bound);
}

void host_only_compared(Host* host) {
  if (host->listener != nullptr) host->listener->only_compared();
}

void host_margin(Host* host, const Scalar* margin) {
  if (host->listener != nullptr) host->listener->margin(BigInt::from_signed_words(*margin));
}

}  // namespace

std::vector<HostFunction> host_functions() {
  const auto address = [](auto* function) { return reinterpret_cast<void*>(function); };
  return {
      {symbol::send, address(host_send)},
      {symbol::emit, address(host_emit)},
      {symbol::output, address(host_output)},
      {symbol::send_to, address(host_send_to)},
      {symbol::reply, address(host_reply)},
      {symbol::publish, address(host_publish)},
      {symbol::stop, address(host_stop)},
      {symbol::reveal, address(host_reveal)},
      {symbol::show, address(host_show)},
      {symbol::remark, address(host_remark)},
      {symbol::call_library, address(host_call_library)},
      {symbol::copy, address(host_copy)},
      {symbol::gather, address(gather_elements)},
      {symbol::rank, address(rank_keys)},
      {symbol::random_order, address(draw_order)},
      {symbol::permute, address(permute_elements)},
      {symbol::random_value, address(host_random_value)},
      {symbol::random_below, address(host_random_below)},
      {symbol::only_compared, address(host_only_compared)},
      {symbol::margin, address(host_margin)},
      {symbol::multiply_words, address(generated::multiply_words)},
      {symbol::divide_words, address(generated::divide_words)},
      {symbol::multiply_modulo, address(generated::multiply_modulo)},
      {symbol::invert_modulo, address(generated::invert_modulo)},
      {symbol::evaluate_gates, address(generated::evaluate_gates)},
      {"memmove", address(std::memmove)},
      {"memcpy", address(std::memcpy)},
  };
}

}  // namespace medc::backend
