#include "runtime/io/lists.hpp"

#include <algorithm>
#include <array>

#include "runtime/io/names.hpp"

namespace medc::rt {
namespace {

using Separators = std::vector<std::string_view>;

std::vector<std::string_view> split_at(const Separators& separators, std::string_view text) {
  std::vector<std::string_view> items;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    const auto is_next = [&](std::string_view mark) { return text.substr(at).starts_with(mark); };
    if (at < text.size() && std::none_of(separators.begin(), separators.end(), is_next)) continue;
    const std::string_view item = trimmed(text.substr(start, at - start));
    if (!item.empty()) items.push_back(item);
    start = at + 1;
  }
  return items;
}

/// As "1,200" has, and "1,20" has not.
bool has_thousands(std::string_view item) {
  const std::size_t comma = item.rfind(',');
  if (comma == std::string_view::npos) return false;
  return std::min(item.find_first_not_of("0123456789", comma + 1), item.size()) == comma + 4;
}

}  // namespace

std::vector<std::string_view> listed_items(const Schema& schema, const Type& array,
                                           std::string_view text) {
  // Names hold spaces more often than commas, and numbers the other way round.
  const bool names = schema.types[array.element].kind == Type::Kind::enumeration;
  Separators separators{";", "|", "\t", "\n"};
  std::vector<std::string_view> best = split_at(separators, text);
  for (const std::string_view weaker :
       names ? std::array{", ", ",", " "} : std::array{", ", " ", ","}) {
    if (best.size() >= array.length) break;
    separators.push_back(weaker);
    std::vector<std::string_view> items = split_at(separators, text);
    // A list that has a separator already is too short, if the next one only cuts items apart.
    if (best.size() > 1 && items.size() > array.length) break;
    const bool commas_group = weaker == "," && text.find(", ") == std::string_view::npos &&
                              std::any_of(best.begin(), best.end(), has_thousands);
    if (best.size() > 1 && commas_group) break;
    best = std::move(items);
  }
  return best;
}

}  // namespace medc::rt
