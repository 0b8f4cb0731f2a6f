#pragma once

// The types that cross the border of a role, and how a message is laid out as field elements. The
// compiler builds a circuit that reads and writes this layout, and the agents fill it. All messages
// of one direction have one width, so a message's size does not show its kind.
//
// Upstream, from an agent to the mediator: with two or more upstream kinds, one flag for each kind,
// of which exactly one is 1. Then come the leaves of every upstream kind in turn, which are zero
// for the kinds not sent. A `field` leaf is one element. Any other leaf is its bits, lowest first,
// in two's complement. A list has no element for its count. Instead each of its places begins with
// a flag, which is 1 if the list holds an element there. So the count is a sum, and the circuit can
// tell without a comparison which places are in use.
//
// Downstream, from the mediator: with two or more downstream kinds, the kind's position among them.
// Then comes each leaf modulo p, and then zeros up to the width of the widest kind.
//
// A layout with nothing in it is one element, which is zero and is not read.

#include "contract/values/type.hpp"

namespace medc {

/// The agents that one `agent` declaration describes.
struct Group {
  std::string name = {};  ///< Empty if all agents are alike. It is then the only group.
  std::vector<std::uint32_t> members = {};  ///< Ascending. Only a group with a name lists them.
  TypeId inputs_type{};                     ///< A nameless structure with one member per input.
  TypeId output_type{};                     ///< A nameless empty structure if it declares none.
  /// The kinds of event that it has no handler for, ascending.
  std::vector<std::uint32_t> unhandled_events = {};

  bool handles_event(std::uint32_t kind) const;
};

/// A kind of message that is marked `public`, or has a member that is. The mediator reads the kind
/// and those members in the clear, and the scheduler sees them.
struct PublicKind {
  std::uint32_t kind = 0;
  std::vector<std::uint32_t> members = {};  ///< Ascending.
};

struct Schema {
  Types types;
  std::vector<Group> groups = std::vector<Group>(1);  ///< Each agent is in exactly one.
  std::vector<TypeId> messages;  ///< One named structure per kind, in the order of declaration.
  std::vector<TypeId> events;
  /// The kinds that an agent sends or the mediator handles, ascending.
  std::vector<std::uint32_t> upstream;
  /// The kinds that the mediator sends, ascending.
  std::vector<std::uint32_t> downstream;
  std::vector<PublicKind> public_kinds;  ///< By ascending kind. Only upstream ones count.
  // These are kinds among `messages` too, ascending.
  std::vector<std::uint32_t> submissions;  ///< What clients send.
  std::vector<std::uint32_t> replies;      ///< What the mediator sends to a client.
  std::vector<std::uint32_t> published;    ///< What it publishes. These are downstream as well.

  bool has_named_groups() const { return !groups.front().name.empty(); }
  /// The position in `groups` of the agent's own.
  std::size_t group_number(std::uint32_t agent) const;
  const Group& group_of(std::uint32_t agent) const { return groups[group_number(agent)]; }
};

/// Without the types that cross no border. Agents compare a digest of this, which a type that only
/// one function uses should not change.
Schema without_inner_types(const Schema& schema);

/// The schema in which submissions go upstream and replies downstream, which gives their layouts.
Schema client_schema(const Schema& schema);
/// The schema in which only publications go downstream.
Schema public_schema(const Schema& schema);

/// The elements that one leaf takes upstream.
std::uint32_t upstream_elements(const Type& leaf);
/// The elements that a whole value takes.
std::uint64_t upstream_elements(const Types& types, TypeId type);
std::uint64_t upstream_width(const Schema& schema);

/// For a schema whose `upstream_width` fits 32 bits.
struct UpstreamLayout {
  explicit UpstreamLayout(const Schema& schema);

  struct Kind {
    TypeId type{};
    std::uint32_t start = 0;  ///< The element at which its first leaf begins.
  };
  std::uint32_t flags = 0;  ///< How many of the first elements are flags.
  std::vector<Kind> kinds;  ///< In the order of `Schema::upstream`.
  std::uint32_t width = 0;  ///< 0 if the one element sent is not read.
};

/// Whether a downstream message begins with its kind's position.
inline bool names_downstream_kind(const Schema& schema) { return schema.downstream.size() > 1; }
std::size_t downstream_width(const Schema& schema);

}  // namespace medc
