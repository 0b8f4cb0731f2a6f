#include "runtime/io/text/spelling.hpp"

#include <algorithm>
#include <array>
#include <cctype>

namespace medc::rt {
namespace {

struct Accent {
  std::string_view mark;
  std::string_view letters;
  std::string_view joined;  ///< Two bytes for each of those.
};

constexpr auto latin_accents = std::to_array<Accent>({
    {"\u0300", "AEIOUaeiou", "ÀÈÌÒÙàèìòù"},
    {"\u0301", "ACEILNORSUYZaceilnorsuyz", "ÁĆÉÍĹŃÓŔŚÚÝŹáćéíĺńóŕśúýź"},
    {"\u0302", "ACEGHIJOSUWYaceghijosuwy", "ÂĈÊĜĤÎĴÔŜÛŴŶâĉêĝĥîĵôŝûŵŷ"},
    {"\u0303", "AINOUainou", "ÃĨÑÕŨãĩñõũ"},
    {"\u0304", "AEIOUaeiou", "ĀĒĪŌŪāēīōū"},
    {"\u0306", "AEGIOUaegiou", "ĂĔĞĬŎŬăĕğĭŏŭ"},
    {"\u0307", "CEGIZcegz", "ĊĖĠİŻċėġż"},
    {"\u0308", "AEIOUYaeiouy", "ÄËÏÖÜŸäëïöüÿ"},
    {"\u030a", "AUau", "ÅŮåů"},
    {"\u030b", "OUou", "ŐŰőű"},
    {"\u030c", "CDELNRSTZcdelnrstz", "ČĎĚĽŇŘŠŤŽčďěľňřšťž"},
    {"\u0326", "STst", "ȘȚșț"},
    {"\u0327", "CGKLNRSTcgklnrst", "ÇĢĶĻŅŖŞŢçģķļņŗşţ"},
    {"\u0328", "AEIUaeiu", "ĄĘĮŲąęįų"},
});

}  // namespace

std::string with_joined_accents(std::string_view name) {
  std::string joined;
  for (std::size_t at = 0; (at = name.find('\xcc', 1)) != name.npos;) {
    const auto accent = std::ranges::find(latin_accents, name.substr(at, 2), &Accent::mark);
    const std::size_t letter =
        accent == latin_accents.end() ? name.npos : accent->letters.find(name[at - 1]);
    joined += name.substr(0, letter == name.npos ? at : at - 1);
    if (letter != name.npos) joined += accent->joined.substr(2 * letter, 2);
    name.remove_prefix(letter == name.npos ? at : at + 2);
  }
  joined += name;
  return joined;
}

std::string rough_spelling(std::string_view name) {
  if (name.ends_with('.')) name.remove_suffix(1);
  std::string rough;
  for (const unsigned char c : name) {
    if (c == ' ' && rough.ends_with(' ')) continue;
    rough += static_cast<char>(c < 0x80 ? std::tolower(c) : c);
  }
  return rough;
}

}  // namespace medc::rt
