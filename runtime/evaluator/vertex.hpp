#pragma once

// A vertex is one gate of a turn with its operands, and later its value. It lives for as long as a
// `Ref` names it, and lets go of its operands once it has its value. So a value is freed after its
// last use, and work that nobody needs vanishes without being done.

#include <functional>
#include <span>
#include <vector>

#include "contract/circuit/gates.hpp"
#include "runtime/engine/observer.hpp"
#include "runtime/field/field.hpp"

namespace medc::rt {

class Patches;
class SecretOrder;
struct Vertex;

/// Counts the references to a vertex. All of a graph's belong to one thread.
class Ref {
 public:
  Ref() = default;
  explicit Ref(Vertex* vertex);
  Ref(const Ref& other) : Ref(other.vertex_) {}
  Ref(Ref&& other) noexcept : vertex_(std::exchange(other.vertex_, nullptr)) {}
  Ref& operator=(Ref other) noexcept {
    std::swap(vertex_, other.vertex_);
    return *this;
  }
  ~Ref();

  Vertex& operator*() const { return *vertex_; }
  Vertex* operator->() const { return vertex_; }
  Vertex* get() const { return vertex_; }
  explicit operator bool() const { return vertex_ != nullptr; }
  bool operator==(const Ref&) const = default;

 private:
  static void destroy(Vertex* vertex);

  Vertex* vertex_ = nullptr;
};

/// Lane k of entry e is element k·entries + e. A wire that is no table has one entry.
struct Shape {
  std::uint32_t lanes = 1;
  std::uint32_t entries = 1;
  bool table = false;

  std::size_t size() const { return std::size_t{lanes} * entries; }
  Shape with_lanes(std::uint32_t count) const { return {count, entries, table}; }
  bool operator==(const Shape&) const = default;
};

/// What a gate holds in place of operands: it is `wire` of `gates`.
struct GateData {
  const Gates* gates = nullptr;
  Wire wire = 0;

  const BigInt& bound() const { return gates->values(wire)[0]; }
};

/// What the vertices of a graph share.
struct Census {
  std::uint64_t vertices = 0;  ///< Those that wait for their values.
  std::uint64_t elements = 0;  ///< In those values.
  std::vector<Vertex*> dying;  ///< A chain of vertices may be too long to free by recursion.
};

struct Vertex {
  /// What it takes to give it its value.
  enum class Job : std::uint8_t {
    done,
    local,
    multiply,  ///< A `reduce` if products are local, and else a `mul`.
    open,
    draw,
    reorder,
    drain,  ///< It has no value, but shows that of its operand to a function, perhaps in pieces.
  };
  /// What every element is known to be.
  enum class Constant : std::uint8_t { mixed, zero, one };

  /// What few vertices have.
  struct Extra {
    std::unique_ptr<Gates> gates;  ///< For a gather that is in no circuit.
    /// A `resize` keeps so many entries of its first operand, and then applies the patches. When
    /// its value is needed, they become further operands, for these places.
    std::uint32_t kept = 0;
    std::shared_ptr<const Patches> patches;
    std::vector<std::uint32_t> places;
    std::function<void(View)> drain;
  };

  bool done() const { return job == Job::done; }
  /// Whether the trace may wait for its value and branch on it.
  bool is_public() const { return degree == 0 && !masked; }
  bool known() const { return done() && is_public(); }
  bool is_zero() const { return constant == Constant::zero; }
  bool is_one() const { return constant == Constant::one; }
  bool is_scalar() const { return shape.lanes == 1 && !shape.table; }
  /// Whether it is an earlier table with another number of entries, or with some replaced.
  bool is_edit() const { return !done() && op == Op::resize && extra != nullptr; }

  void finish(Vec result);
  /// From here on the trace may branch on its value, which it has in the clear.
  void make_known();

  Op op = Op::constant;
  Job job = Job::done;
  std::uint8_t degree = 0;  ///< Of its shares, in units of t. 0 is a value in the clear.
  bool masked = false;      ///< It is made from a masked opening, so nobody branches on it.
  Constant constant = Constant::mixed;
  Purpose purpose = Purpose::masked;  ///< Of an opening.
  Shape shape;
  /// It is a part of its gate's value, which begins at this entry, or lane if it is no table.
  std::uint32_t first = 0;
  /// How many references it has. An observer adds to them, so nothing that is sent may depend on
  /// it.
  std::uint32_t uses = 0;
  std::uint32_t scratch = 0;  ///< For one walk of the graph, which leaves it 0.
  std::uint64_t serial = 0;   ///< Greater than those of its operands.
  std::uint64_t weight = 0;   ///< What it adds to the census's elements.
  GateData data;
  std::vector<Ref> operands;
  Vec value;
  std::shared_ptr<Extra> extra;
  std::shared_ptr<const SecretOrder> prepared;  ///< Its value, as an order.
  Census* census = nullptr;
};

inline Ref::Ref(Vertex* vertex) : vertex_(vertex) {
  if (vertex_ != nullptr) ++vertex_->uses;
}

inline Ref::~Ref() {
  if (vertex_ != nullptr && --vertex_->uses == 0) destroy(vertex_);
}

/// A vertex's value, which is copied only if another reference may still want it.
Vec take_value(Ref ref);

/// The values of the vertices, one after another.
Vec concatenate(const Field& field, std::span<const Ref> refs);

/// An element as a count or a position. One that is greater than `most` gives `most`.
std::uint32_t at_most(const Scalar& value, std::uint32_t most);

}  // namespace medc::rt
