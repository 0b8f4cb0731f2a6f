#pragma once

// Straight-line vector gates over F_p. gates.def lists them.
//
// A wire is a vector of `lanes` field elements and is named by the index of its gate. Element-wise
// gates are as wide as their widest operand and tile the others, whose lane counts divide it: lane
// i reads lane i mod lanes. Bits of m values are laid out in rows: bit r of value i is lane r·m +
// i.
//
// A *table* is a wire with any number of *entries*, each of which is such a vector. The number is
// public but is known only in a run, and is at most the gate's `length`. Most gates work on each
// entry alike, so a circuit does not grow with its data. Where a table's elements lie in one
// vector, lane k of entry e is element k·entries + e.

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "contract/base/big_int.hpp"
#include "contract/circuit/names.hpp"
#include "contract/circuit/ops.hpp"

namespace medc {

using Wire = std::uint32_t;

/// The rows of bits that a `uniform` below this bound has.
std::uint32_t uniform_rows(const BigInt& bound);

/// Ordered: what is made of two wires is as hidden as the more hidden of them.
enum class Secrecy : std::uint8_t {
  known,   ///< Public, so that the runtime can branch on it.
  opened,  ///< Public, but only once a masked value has been opened.
  secret,
};

std::string_view name_of(Secrecy secrecy);

/// In row r, the lanes start + r·row_step + k·stride of a wire, for k below `count`.
struct Piece {
  Wire wire = 0;
  std::uint32_t start = 0;
  std::uint32_t count = 1;
  std::int32_t stride = 1;
  std::int32_t row_step = 0;

  std::int64_t lane(std::int64_t row, std::int64_t k) const {
    return start + row * row_step + k * stride;
  }
  /// The least and the greatest lane that it reads in so many rows.
  std::pair<std::int64_t, std::int64_t> extent(std::uint32_t rows) const;
  bool operator==(const Piece&) const = default;
};

struct Gate {
  Op op = Op::constant;
  Secrecy secrecy = Secrecy::secret;
  std::uint32_t lanes = 1;
  std::uint32_t index = 0;  ///< Its slot, or its rows of pieces.
  NameId name = 0;          ///< The source's name for this value.
  Origin origin{};
  MarkId mark = 0;
  std::uint32_t length = 0;  ///< The most entries of a table; 0 for any other wire.

  bool is_table() const { return length > 0; }
  /// The most field elements that it holds.
  std::uint64_t elements() const { return std::uint64_t{lanes} * (is_table() ? length : 1); }
};

/// Gates in an order in which operands come first. Appending invalidates references and spans.
class Gates {
 public:
  /// A gather's operands are the distinct wires of its pieces, ascending, and need not be given.
  Wire append(const Gate& gate, std::span<const Wire> operands, std::span<const Piece> pieces = {},
              std::span<const BigInt> values = {});
  /// The gate must not have been given a number.
  void remove_last();
  /// Makes room for as much as `other` holds.
  void reserve_like(const Gates& other);

  Wire size() const { return static_cast<Wire>(gates_.size()); }
  const Gate& operator[](Wire wire) const { return gates_[wire]; }
  Gate& operator[](Wire wire) { return gates_[wire]; }
  std::span<const Wire> operands(Wire wire) const;
  std::span<const Piece> pieces(Wire wire) const;
  std::span<const BigInt> values(Wire wire) const;

  /// What people call the wire, as in `%12`. Unlike its position, this lasts through the passes.
  std::uint32_t number(Wire wire) const {
    return wire < numbers_.size() ? numbers_[wire] : above_numbers_ + (wire - numbers_.size());
  }
  /// Takes a distinct number for each gate. Gates that were given none count on from the greatest,
  /// so without this call a wire's number is its position.
  void set_numbers(std::vector<std::uint32_t> numbers);
  /// The least number above those of all wires, and those that are retired.
  std::uint64_t fresh_number() const;
  /// Retires the numbers below this one and no others, so that a pass does not give a new gate the
  /// number of one that it has removed.
  void retire_numbers(std::uint64_t below) { retired_ = below; }

  /// For each piece of a gather, which of its operands it reads.
  std::span<const std::uint32_t> positions(Wire gather) const;
  /// Where a gather's lane comes from: what remains of its piece in that row, as a one-row piece.
  Piece source_of(Wire gather, std::uint32_t lane) const;

 private:
  struct Offsets {
    std::uint32_t operands = 0;
    std::uint32_t pieces = 0;
    std::uint32_t values = 0;
  };

  std::vector<Gate> gates_;
  std::vector<Offsets> offsets_{{}};  ///< Gate w owns the pools from entry w up to entry w + 1.
  std::vector<Wire> operands_;
  std::vector<Piece> pieces_;
  std::vector<std::uint32_t> piece_ends_;  ///< For each piece, where it ends within its row.
  std::vector<std::uint32_t> positions_;
  std::vector<BigInt> values_;
  std::vector<std::uint32_t> numbers_;
  std::uint64_t above_numbers_ = 0;
  std::uint64_t retired_ = 0;
};

}  // namespace medc
