#pragma once

// The host's functions that move or reorder the elements of an array or list. They are the plainest
// that will do, since the agents' shuffles and sorts are tested against them.

#include <cstdint>

namespace medc::backend {

struct Host;

/// Writes `length` elements of `size` bytes. The first `stored` are read `stride` bytes apart, and
/// the others are zero.
void gather_elements(std::uint8_t* to, const std::uint8_t* from, std::uint64_t size,
                     std::uint64_t stride, std::uint64_t stored, std::uint64_t length);

// These do what `ir::ExprOp` says. `type` is that of the result.
void rank_keys(Host* host, std::uint64_t type, std::uint8_t* result, std::uint64_t keys_type,
               const std::uint8_t* keys);
void draw_order(Host* host, std::uint64_t type, std::uint8_t* result, std::uint64_t length);
void permute_elements(Host* host, std::uint64_t type, std::uint8_t* result,
                      std::uint64_t order_type, const std::uint8_t* order,
                      const std::uint8_t* sequence, std::uint64_t backward);

}  // namespace medc::backend
