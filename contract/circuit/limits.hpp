#pragma once

#include <cstddef>
#include <cstdint>

/// The largest circuit that is read or verified. Within these no count of gates overflows.
namespace medc::circuit_limits {

inline constexpr std::size_t text_bytes = std::size_t{1} << 30;
inline constexpr std::uint32_t prime_bits = 256;
inline constexpr std::uint32_t messages_per_agent = 65'535;
inline constexpr std::uint32_t clients = 1U << 24;
inline constexpr std::uint32_t submissions_per_client = 65'535;
inline constexpr std::uint32_t gates_per_function = 1U << 24;
inline constexpr std::uint32_t lanes_per_wire = 1U << 30;
inline constexpr std::uint32_t entries_per_table = 1U << 24;
inline constexpr std::uint32_t block_nesting = 1'024;
inline constexpr std::uint64_t lanes_per_function = std::uint64_t{1} << 36;

}  // namespace medc::circuit_limits
