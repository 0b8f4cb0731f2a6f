#pragma once

// What passes are written with. A pass builds a function anew from the old one: it gives each old
// wire that is still read an image in the new function, operands first, and then takes the result.
//
// An image takes the number of the first old wire that it stands for, and any other gate a fresh
// one. So the texts before and after a pass differ only in what the pass did.

#include <functional>

#include "ir/circuit/builder.hpp"

namespace medc::ir {

class Rewriter {
 public:
  Rewriter(Circuit& circuit, const Function& old);

  /// The builder, set to the line and the mark of an old wire.
  Builder& at(Wire old);
  /// The same for gates that do the work of several: the line of the first, and the marks of all.
  Builder& at(std::span<const Wire> olds);
  /// The new gates so far.
  const Gates& gates() const { return result_.gates; }
  Wire image(Wire old) const { return images_[old]; }
  /// The image inherits the old wire's name and number.
  void replace(Wire old, Wire image);
  /// Those that read the old wire read a new gate that follows its copy. The copy keeps the number.
  void redirect(Wire old, Wire follower);
  /// The same gate on its operands' images.
  void copy(Wire old) { copy_as(old, old_.gates[old].op); }
  void copy_as(Wire old, Op op);
  /// As `copy`, but a gather that is no table is simplified again, which can leave dead gates.
  void rebuild(Wire old);

  /// The new gates, with the old effects, stores and checks on the images of their wires.
  Function finish();

 private:
  std::vector<Piece> piece_images(Wire old) const;
  void number_gates();

  Names& names_;
  const Function& old_;
  Function result_;
  Builder builder_;
  std::vector<Wire> images_;
  std::vector<Wire> namesakes_;  ///< By new wire: the old one whose number it takes, or `no_wire`.
};

/// As `Builder::tile`, but it reads past no gather of tables. The builder takes tables of one
/// `length` to have the same entries, which a pass does not know.
Wire tiled(Builder& builder, Wire wire, std::uint32_t lanes);

/// A tree of one associative gate. Nothing else reads its inner results, so a pass may regroup it.
struct Chain {
  std::vector<Wire> gates;   ///< The root first.
  std::vector<Wire> leaves;  ///< From left to right.

  Wire root() const { return gates.front(); }
};

/// The chains of at least `least_leaves` leaves, by root. `joins(inner, outer)` says whether a gate
/// may join the only gate that reads it, which has the same operation, lanes and length.
std::vector<Chain> find_chains(const Function& function, Op op, std::size_t least_leaves,
                               const std::function<bool(Wire inner, Wire outer)>& joins);

}  // namespace medc::ir
