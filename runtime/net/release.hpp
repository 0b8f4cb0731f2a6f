#pragma once

#include <cstdint>
#include <string_view>

namespace medc::rt {

/// The project's version, which journals record.
inline constexpr std::string_view this_release = "0.2.0";
/// Changes whenever agents of two releases could not run together, or replay each other's journals.
inline constexpr std::uint64_t wire_version = 2;

/// It spoke wire version 1 and wrote journals of version 1, and named itself in neither.
inline constexpr std::string_view first_release = "0.1.0";

}  // namespace medc::rt
