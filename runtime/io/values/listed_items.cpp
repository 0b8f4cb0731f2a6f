#include "runtime/io/values/listed_items.hpp"

#include <algorithm>
#include <array>

#include "runtime/io/text/names.hpp"
#include "runtime/io/text/number.hpp"

namespace medc::rt {
namespace {

using Separators = std::vector<std::string_view>;

bool separates_at(const Separators& separators, std::string_view text, std::size_t at) {
  return std::any_of(separators.begin(), separators.end(), [&](std::string_view mark) {
    const bool space_before = mark == ", " && at > 0 && text.substr(at - 1).starts_with(" ,");
    return space_before || text.substr(at).starts_with(mark);
  });
}

bool is_list_punctuation(char c) { return c == ';' || c == '|' || c == ','; }

/// The gap in "5;;7" is an empty item. Spaces make none, and neither does a line end after a ';'.
std::vector<std::string_view> split_at(const Separators& separators, std::string_view text) {
  std::vector<std::string_view> items;
  std::size_t start = 0;
  char previous = ';';  // The strongest separator since the last item.
  for (std::size_t at = 0; at <= text.size(); ++at) {
    if (at < text.size() && !separates_at(separators, text, at)) continue;
    const std::string_view item = trimmed(text.substr(start, at - start));
    const char mark = at < text.size() ? text[at] : ' ';
    const bool gap =
        is_list_punctuation(mark) ? is_list_punctuation(previous) : mark != ' ' && mark == previous;
    if (!item.empty() || gap) items.push_back(item);
    if (!item.empty() || (mark != ' ' && !is_list_punctuation(previous))) previous = mark;
    start = at + 1;
  }
  while (!items.empty() && items.back().empty()) items.pop_back();
  return items;
}

bool is_zero_padded(std::string_view item) {
  return item.size() > 1 && item[0] == '0' && item[1] >= '0' && item[1] <= '9';
}

/// Whether two of the `items` that `mark` parts are more likely one number. "100,200" is a list,
/// but not if it has a currency, and "46,000" and "1,200.50" are none. Nor is "100,200" one inside
/// a list that has a stronger separator.
bool cuts_a_number(const std::vector<std::string_view>& items, std::string_view mark, bool integer,
                   bool has_stronger) {
  for (std::size_t i = 1; i < items.size(); ++i) {
    const std::string_view left = items[i - 1];
    const std::string_view right = items[i];
    if (left.empty() || right.empty() || is_zero_padded(left)) continue;
    const std::string_view both(left.data(), right.data() + right.size());
    if (both.substr(left.size(), both.size() - left.size() - right.size()) != mark) continue;
    const bool has_point = items.size() == 2 && mark == "," && both.find('.') != both.npos;
    const bool doubtful =
        has_stronger || has_point || is_zero_padded(right) || !split_amount(both).currency.empty();
    if (doubtful && may_be_one_number(both, integer)) return true;
  }
  return false;
}

}  // namespace

std::optional<std::vector<std::string_view>> listed_items(const Schema& schema, const Type& array,
                                                          std::string_view text) {
  const Type& element = schema.types[array.element];
  // Names hold spaces more often than commas, and numbers the other way round.
  const bool names = element.kind == Type::Kind::enumeration;
  const bool integer = element.kind != Type::Kind::fixed;
  Separators separators{";", "|", "\t", "\n"};
  std::vector<std::string_view> best = split_at(separators, text);
  for (const std::string_view weaker :
       names ? std::array{", ", ",", " "} : std::array{", ", " ", ","}) {
    if (best.size() >= (array.is_list() ? 2 : array.length)) break;
    if (array.is_list() && names && position_of_name(element.enumerators, text)) break;
    separators.push_back(weaker);
    std::vector<std::string_view> items = split_at(separators, text);
    // A list that has a separator already is too short, if the next one only cuts items apart.
    if (best.size() > 1 && items.size() > array.length) break;
    if (is_number(element) && cuts_a_number(items, weaker, integer, best.size() > 1)) break;
    // A list has no length to tell "100,200" from one number.
    if (is_number(element) && array.is_list() && cuts_a_number(items, weaker, integer, true)) {
      return std::nullopt;
    }
    best = std::move(items);
  }
  return best;
}

bool is_number(const Type& type) {
  return type.is_scalar() && type.kind != Type::Kind::boolean &&
         type.kind != Type::Kind::enumeration;
}

}  // namespace medc::rt
